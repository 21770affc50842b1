package geodesic.internal.metric;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Decoder;
import geodesic.metric.Metric;
import java.util.Arrays;

/**
 * The paper's W_M of equation (5) in SO(3)^m: the sum of the squared angles of the relative
 * rotations. Images hold matrices, since every shorter representation is discontinuous somewhere,
 * and finite differences would fail there.
 */
public record RotationMetric(Decoder decoder, int components) implements Metric {
  private static final int ENTRIES = 9;

  public RotationMetric {
    if (components != 3 && components != 4 && components != 6 && components != ENTRIES) {
      throw new BadInputException(
          "A rotation has 3 components (a rotation vector), 4 (a quaternion), 6 (two rows of its"
              + " matrix) or 9 (its matrix), not "
              + components
              + ".");
    }
  }

  @Override
  public double[][] decode(double[][] points) {
    return Arrays.stream(decoder.decode(points)).map(this::matrices).toArray(double[][]::new);
  }

  private double[] matrices(double[] values) {
    int count = Directions.count(values, components, "a rotation");
    double[] image = new double[ENTRIES * count];
    for (int i = 0; i < count; i++) {
      double[] one = Arrays.copyOfRange(values, i * components, (i + 1) * components);
      System.arraycopy(RotationMatrices.of(one), 0, image, ENTRIES * i, ENTRIES);
    }
    return image;
  }

  @Override
  public double squaredDistance(double[] a, double[] b) {
    double sum = 0;
    for (int at = 0; at < a.length; at += ENTRIES) {
      double angle = Math.atan2(Vectors.norm(axis(a, b, at)), cosine(a, b, at));
      sum += angle * angle;
    }
    return sum;
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    for (int at = 0; at < a.length; at += ENTRIES) {
      double[] axis = axis(a, b, at);
      double sine = Vectors.norm(axis);
      double cosine = cosine(a, b, at);
      double angle = Math.atan2(sine, cosine);
      double squared = sine * sine + cosine * cosine;
      double turn = (sine == 0 ? 1 : angle / sine) * cosine / squared;
      turnRows(axis, a, at, turn, byB);
      turnRows(axis, b, at, -turn, byA);
      for (int i = at; i < at + ENTRIES; i++) {
        byA[i] -= angle * sine / squared * b[i];
        byB[i] -= angle * sine / squared * a[i];
      }
    }
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    double[] product = new double[at.length];
    for (int first = 0; first < at.length; first += ENTRIES) {
      turnRows(axis(at, vector, first), at, first, 0.5, product);
    }
    return product;
  }

  private static double cosine(double[] a, double[] b, int at) {
    double trace = 0;
    for (int i = at; i < at + ENTRIES; i++) {
      trace += a[i] * b[i];
    }
    return (trace - 1) / 2;
  }

  /** The relative rotation's axis times its sine: half the sum of the rows' cross products. */
  private static double[] axis(double[] a, double[] b, int at) {
    double[] axis = new double[3];
    for (int i = at; i < at + ENTRIES; i += 3) {
      axis[0] += (a[i + 1] * b[i + 2] - a[i + 2] * b[i + 1]) / 2;
      axis[1] += (a[i + 2] * b[i] - a[i] * b[i + 2]) / 2;
      axis[2] += (a[i] * b[i + 1] - a[i + 1] * b[i]) / 2;
    }
    return axis;
  }

  /** Writes the cross product of the axis with each row, times a factor. */
  private static void turnRows(double[] axis, double[] rows, int at, double factor, double[] out) {
    for (int i = at; i < at + ENTRIES; i += 3) {
      out[i] = factor * (axis[1] * rows[i + 2] - axis[2] * rows[i + 1]);
      out[i + 1] = factor * (axis[2] * rows[i] - axis[0] * rows[i + 2]);
      out[i + 2] = factor * (axis[0] * rows[i + 1] - axis[1] * rows[i]);
    }
  }
}
