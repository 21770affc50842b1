package geodesic.internal.linalg;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An orthogonal map as a product of Householder reflections. With k of them it turns k chosen
 * directions into the first k coordinates, and keeps every distance, at the cost of k rows in place
 * of a square matrix.
 */
public final class Reflections implements Serializable {
  private static final long serialVersionUID = 1L;

  private final double[][] normals;
  private transient double @Nullable [][] coefficients;

  /** The reflections in the planes with these unit normals, first to last. */
  public Reflections(double[][] normals) {
    this.normals = normals;
  }

  /**
   * The map whose first j axes span the first j rows, for every j, as in a QR decomposition. A row
   * that depends on the earlier ones gets an arbitrary axis.
   */
  public static Reflections spanning(double[][] rows) {
    double[][] normals = new double[rows.length][];
    for (int j = 0; j < rows.length; j++) {
      double[] rest = rows[j].clone();
      for (int i = 0; i < j; i++) {
        reflect(rest, normals[i]);
      }
      Arrays.fill(rest, 0, j, 0);
      double length = Scaling.length(rest);
      // This sign avoids cancellation.
      rest[j] += length == 0 ? 1 : Math.copySign(length, rest[j]);
      Vectors.scale(rest, 1 / Scaling.length(rest));
      normals[j] = rest;
    }
    return new Reflections(normals);
  }

  public double[][] normals() {
    return normals;
  }

  /** A vector's coordinates along the map's axes. */
  public double[] apply(double[] vector) {
    double[] turned = vector.clone();
    for (double[] normal : normals) {
      reflect(turned, normal);
    }
    return turned;
  }

  /** The vector that has these coordinates. */
  public double[] invert(double[] coordinates) {
    double[] vector = coordinates.clone();
    for (int j = normals.length - 1; j >= 0; j--) {
      reflect(vector, normals[j]);
    }
    return vector;
  }

  /** The first so many axes, as unit vectors. */
  public double[][] axes(int count) {
    double[][] axes = new double[count][];
    Arrays.parallelSetAll(
        axes,
        j -> {
          double[] unit = new double[normals[0].length];
          unit[j] = 1;
          return invert(unit);
        });
    return axes;
  }

  /**
   * The rows of the matrix C of the WY form, in which the map is I - N'C, where N has the normals
   * as its rows. That form turns many vectors by two matrix products.
   */
  public synchronized double[][] coefficients() {
    if (coefficients == null) {
      double[][] rows = new double[normals.length][];
      Arrays.parallelSetAll(
          rows,
          j -> {
            double[] row = Vectors.plus(normals[j], 1, normals[j]);
            for (int i = j - 1; i >= 0; i--) {
              reflect(row, normals[i]);
            }
            return row;
          });
      coefficients = rows;
    }
    return coefficients;
  }

  private static void reflect(double[] vector, double[] normal) {
    Vectors.add(vector, -2 * dot(vector, normal), normal);
  }

  /** The inner product in four independent sums, which the processor adds in parallel. */
  private static double dot(double[] a, double[] b) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int f = 0;
    for (; f + 3 < a.length; f += 4) {
      first += a[f] * b[f];
      second += a[f + 1] * b[f + 1];
      third += a[f + 2] * b[f + 2];
      fourth += a[f + 3] * b[f + 3];
    }
    for (; f < a.length; f++) {
      first += a[f] * b[f];
    }
    return (first + second) + (third + fourth);
  }
}
