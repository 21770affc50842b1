package geodesic.internal.energy;

import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.Arrays;

/**
 * The derivatives of W on one segment, along the few directions in which its two images can move.
 *
 * <p>If the metric has no gradient of its own, they are finite differences along those directions.
 * Its default gradient would take four distances for every value of an image.
 *
 * @param step the step of those differences
 */
record SegmentDerivatives(Metric metric, boolean hasDerivatives, double step) {
  /** An image, and its derivatives along a node's probes. */
  record DecodedNode(double[] image, double[][] moves) {}

  /** Adds the derivatives of W / 2 along each end's moves. */
  void addSlopes(DecodedNode start, DecodedNode end, double[] byStart, double[] byEnd) {
    if (hasDerivatives) {
      double[] byA = new double[start.image.length];
      double[] byB = new double[end.image.length];
      metric.gradient(start.image, end.image, byA, byB);
      Vectors.add(byStart, 0.5, products(byA, start.moves, start.moves.length));
      Vectors.add(byEnd, 0.5, products(byB, end.moves, end.moves.length));
      return;
    }
    for (int sign = -1; sign <= 1; sign += 2) {
      double factor = sign / (4 * step);
      for (int i = 0; i < byStart.length; i++) {
        double[] moved = Vectors.plus(start.image, sign * step, start.moves[i]);
        byStart[i] += factor * metric.squaredDistance(moved, end.image);
      }
      for (int i = 0; i < byEnd.length; i++) {
        double[] moved = Vectors.plus(end.image, sign * step, end.moves[i]);
        byEnd[i] += factor * metric.squaredDistance(start.image, moved);
      }
    }
  }

  /**
   * The metric's inner products of some vectors, at the segment's middle. With one tensor for both
   * ends, each segment adds a positive semidefinite term to the Hessian.
   */
  double[][] innerProducts(DecodedNode start, DecodedNode end, double[][] vectors) {
    double[] middle = Vectors.between(start.image, end.image, 0.5);
    double[][] products = Vectors.zeros(vectors.length, vectors.length);
    for (int i = 0; i < vectors.length; i++) {
      double[] row =
          hasDerivatives
              ? products(metric.tensorTimes(middle, vectors[i]), vectors, i + 1)
              : polarized(middle, vectors, i, products);
      for (int j = 0; j <= i; j++) {
        products[i][j] = row[j];
        products[j][i] = row[j];
      }
    }
    return products;
  }

  /** Row i of the inner products, from squared lengths by the polarisation identity. */
  private double[] polarized(double[] at, double[][] vectors, int i, double[][] earlier) {
    double[] row = new double[i + 1];
    row[i] = squaredLength(at, vectors[i]);
    for (int j = 0; j < i; j++) {
      double gap = squaredLength(at, Vectors.minus(vectors[i], vectors[j]));
      row[j] = (row[i] + earlier[j][j] - gap) / 2;
    }
    return row;
  }

  private double squaredLength(double[] at, double[] vector) {
    double ahead = metric.squaredDistance(at, Vectors.plus(at, step, vector));
    double behind = metric.squaredDistance(at, Vectors.plus(at, -step, vector));
    return (ahead + behind) / (2 * step * step);
  }

  /**
   * A vector's inner products with the first rows. Four sums run at once, so that no addition waits
   * for the one before.
   */
  private static double[] products(double[] vector, double[][] rows, int count) {
    double[] products = new double[count + 3];
    for (int j = 0; j < count; j += 4) {
      double[] a = rows[j];
      double[] b = rows[Math.min(j + 1, count - 1)];
      double[] c = rows[Math.min(j + 2, count - 1)];
      double[] d = rows[Math.min(j + 3, count - 1)];
      double withA = 0;
      double withB = 0;
      double withC = 0;
      double withD = 0;
      for (int f = 0; f < vector.length; f++) {
        withA += vector[f] * a[f];
        withB += vector[f] * b[f];
        withC += vector[f] * c[f];
        withD += vector[f] * d[f];
      }
      products[j] = withA;
      products[j + 1] = withB;
      products[j + 2] = withC;
      products[j + 3] = withD;
    }
    return Arrays.copyOf(products, count);
  }
}
