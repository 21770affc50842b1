package geodesic.metric;

import geodesic.internal.geometry.Vectors;

/**
 * What a step between two nearby points costs: the paper's W, a local approximation of the squared
 * distance.
 *
 * <p>W(z, z') is {@code squaredDistance(decode(z), decode(z'))}. Only {@link #squaredDistance} has
 * to be written; the derivatives default to central differences, and closed forms are faster. Calls
 * come from several threads at once, and must not change their arguments.
 */
public interface Metric {
  /** The straight-line distance between latent points. */
  static Metric euclidean() {
    return EuclideanMetric.INSTANCE;
  }

  /** The images in which distances are measured, for a batch of latent points. */
  default double[][] decode(double[][] points) {
    return points;
  }

  /** The squared distance between two nearby images. */
  double squaredDistance(double[] a, double[] b);

  /** Writes the derivatives of {@link #squaredDistance} by {@code a} and by {@code b}. */
  default void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    double step = differenceStep(a, b);
    double[] movedA = a.clone();
    double[] movedB = b.clone();
    for (int i = 0; i < a.length; i++) {
      movedA[i] = a[i] + step;
      movedB[i] = b[i] + step;
      byA[i] = squaredDistance(movedA, b);
      byB[i] = squaredDistance(a, movedB);
      movedA[i] = a[i] - step;
      movedB[i] = b[i] - step;
      byA[i] = (byA[i] - squaredDistance(movedA, b)) / (2 * step);
      byB[i] = (byB[i] - squaredDistance(a, movedB)) / (2 * step);
      movedA[i] = a[i];
      movedB[i] = b[i];
    }
  }

  /**
   * The metric tensor G at an image, times a vector v, where {@code squaredDistance(x, x + v)} is
   * v'Gv to second order. It only shapes the solver's steps, so it may be rough.
   */
  default double[] tensorTimes(double[] at, double[] vector) {
    double length = Vectors.norm(vector);
    double[] product = new double[at.length];
    if (length > 0) {
      double step = (1e-6 * Vectors.norm(at) + 1e-4 * length) / length;
      gradient(at, Vectors.plus(at, step, vector), new double[at.length], product);
      Vectors.scale(product, 0.5 / step);
    }
    return product;
  }

  private static double differenceStep(double[] a, double[] b) {
    double step = 1e-4 * Vectors.distance(a, b) + 1e-10 * Vectors.norm(a);
    return step > 0 ? step : 1e-10;
  }
}
