package geodesic.internal.linalg;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Arithmetic on short vectors. A method that returns nothing changes its first argument. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  /** The greatest absolute value in a vector. */
  public static double maxNorm(double[] a) {
    double greatest = 0;
    for (double value : a) {
      greatest = Math.max(greatest, Math.abs(value));
    }
    return greatest;
  }

  /** The index of the greatest value, and the first of them if several are equal. */
  public static int argMax(double[] a) {
    int best = 0;
    for (int i = 1; i < a.length; i++) {
      best = a[i] > a[best] ? i : best;
    }
    return best;
  }

  public static double squaredDistance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
  }

  public static double distance(double[] a, double[] b) {
    return Math.sqrt(squaredDistance(a, b));
  }

  /** A point's squared distance to a chord, from those to its two ends and its squared length. */
  public static double squaredDistanceToChord(double toStart, double toEnd, double chord) {
    double foot = (toStart - toEnd + chord) / 2;
    double squared;
    if (foot <= 0) {
      squared = toStart;
    } else if (foot >= chord) {
      squared = toEnd;
    } else {
      squared = toStart - foot * foot / chord;
    }
    return squared < 0 ? 0 : squared;
  }

  /** Returns a + factor * b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      sum[i] = a[i] + factor * b[i];
    }
    return sum;
  }

  /** Returns a - b. */
  public static double[] minus(double[] a, double[] b) {
    return plus(a, -1, b);
  }

  /** Returns the point at the given fraction of the way from a to b. */
  public static double[] between(double[] a, double[] b, double fraction) {
    double[] point = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      point[i] = a[i] + fraction * (b[i] - a[i]);
    }
    return point;
  }

  /** Adds factor * b to a. */
  public static void add(double[] a, double factor, double[] b) {
    for (int i = 0; i < a.length; i++) {
      a[i] += factor * b[i];
    }
  }

  public static void scale(double[] a, double factor) {
    for (int i = 0; i < a.length; i++) {
      a[i] *= factor;
    }
  }

  /** Returns the direction of a; for the zero vector, the first axis. */
  public static double[] unit(double[] a) {
    double norm = norm(a);
    double[] unit = a.clone();
    if (norm == 0) {
      unit[0] = 1;
    } else {
      scale(unit, 1 / norm);
    }
    return unit;
  }

  /** Returns the inner product of a vector with each row. */
  public static double[] coordinates(double[][] rows, double[] vector) {
    double[] coordinates = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      coordinates[i] = dot(rows[i], vector);
    }
    return coordinates;
  }

  /** Adds to a the rows, each times factor and its own weight. */
  public static void addRows(double[] a, double factor, double[] weights, double[][] rows) {
    for (int i = 0; i < weights.length; i++) {
      add(a, factor * weights[i], rows[i]);
    }
  }

  /** Returns rows of one length, end to end. */
  public static double[] concatenate(double[][] rows) {
    int size = rows.length == 0 ? 0 : rows[0].length;
    double[] flat = new double[rows.length * size];
    for (int k = 0; k < rows.length; k++) {
      System.arraycopy(rows[k], 0, flat, k * size, size);
    }
    return flat;
  }

  /** Returns rows that are cut to a length, or filled up to it with zeros. */
  public static double[][] resized(double[][] rows, int length) {
    return Arrays.stream(rows).map(row -> Arrays.copyOf(row, length)).toArray(double[][]::new);
  }

  public static boolean isFinite(double[] a) {
    for (double value : a) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  /** Returns a draw from the standard normal distribution. */
  public static double[] gaussian(int dimension, RandomGenerator random) {
    double[] draw = new double[dimension];
    for (int i = 0; i < dimension; i++) {
      draw[i] = random.nextGaussian();
    }
    return draw;
  }

  /** Returns zero vectors. Faster than {@code new double[count][dimension]}, which calls the VM. */
  public static double[][] zeros(int count, int dimension) {
    double[][] rows = new double[count][];
    for (int i = 0; i < count; i++) {
      rows[i] = new double[dimension];
    }
    return rows;
  }
}
