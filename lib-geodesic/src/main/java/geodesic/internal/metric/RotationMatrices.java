package geodesic.internal.metric;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;

/** Converts the representations in which networks give a rotation into its matrix, row by row. */
final class RotationMatrices {
  /**
   * The most steps of the polar decomposition. Far from a rotation, each halves a matrix's scale,
   * so these suffice for a scale of a billion.
   */
  private static final int MOST_POLAR_STEPS = 40;

  /**
   * Convergence is quadratic, so after a squared change this small the next matrix is exact to
   * rounding.
   */
  private static final double POLAR_PRECISION = 1e-16;

  private RotationMatrices() {}

  /** The matrix of 3, 4, 6 or 9 values. It is NaN for values that stand for no rotation. */
  static double[] of(double[] values) {
    return switch (values.length) {
      case 3 -> ofVector(values);
      case 4 -> ofQuaternion(values[0], values[1], values[2], values[3]);
      case 6 -> ofTwoRows(row(values, 0), row(values, 1));
      default -> nearest(values);
    };
  }

  private static double[] ofVector(double[] v) {
    double angle = Vectors.norm(v);
    double scale = angle == 0 ? 0.5 : Math.sin(angle / 2) / angle;
    return ofQuaternion(Math.cos(angle / 2), scale * v[0], scale * v[1], scale * v[2]);
  }

  private static double[] ofQuaternion(double w, double x, double y, double z) {
    double s = 2 / (w * w + x * x + y * y + z * z);
    return new double[] {
      1 - s * (y * y + z * z),
      s * (x * y - w * z),
      s * (x * z + w * y),
      s * (x * y + w * z),
      1 - s * (x * x + z * z),
      s * (y * z - w * x),
      s * (x * z - w * y),
      s * (y * z + w * x),
      1 - s * (x * x + y * y)
    };
  }

  private static double[] ofTwoRows(double[] first, double[] second) {
    Vectors.scale(first, 1 / Vectors.norm(first));
    Vectors.add(second, -Vectors.dot(first, second), first);
    Vectors.scale(second, 1 / Vectors.norm(second));
    return rows(first, second, cross(first, second));
  }

  /**
   * The nearest rotation, which is the polar factor. Newton's iteration finds it by averaging the
   * matrix with its inverse transpose.
   */
  private static double[] nearest(double[] values) {
    double[] matrix = values;
    double change = 1;
    for (int step = 0; step < MOST_POLAR_STEPS && change > POLAR_PRECISION; step++) {
      double[] a = row(matrix, 0);
      double[] b = row(matrix, 1);
      double[] c = row(matrix, 2);
      double[] inverse = rows(cross(b, c), cross(c, a), cross(a, b));
      double determinant = Vectors.dot(a, row(inverse, 0));
      Vectors.scale(inverse, determinant > 0 ? 1 / determinant : Double.NaN);
      change = Vectors.squaredDistance(matrix, inverse);
      matrix = Vectors.between(matrix, inverse, 0.5);
    }
    return matrix;
  }

  private static double[] row(double[] matrix, int row) {
    return Arrays.copyOfRange(matrix, 3 * row, 3 * row + 3);
  }

  private static double[] rows(double[] a, double[] b, double[] c) {
    return new double[] {a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2]};
  }

  private static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }
}
