package geodesic.metric;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.metric.DiffusionMetric;
import geodesic.internal.metric.EuclideanMetric;
import geodesic.internal.metric.GaussianKlMetric;
import geodesic.internal.metric.PullbackMetric;
import geodesic.internal.metric.RotationMetric;
import geodesic.internal.metric.SphericalMetric;
import geodesic.internal.metric.VonMisesFisherKlMetric;
import geodesic.internal.shells.ShellMetric;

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

  /**
   * The metric that a trained model takes from its data alone: a step costs little where random
   * walks over the training points go to the same places from both of its ends. Points of one
   * cluster or strand then come out near each other. It serves a {@code GeodesicSolver}, and has no
   * {@link #squaredDistance} of its own. Its lengths have no unit.
   */
  static Metric diffusion() {
    return DiffusionMetric.INSTANCE;
  }

  /** The straight-line distance between decoded points. */
  static Metric pullback(Decoder decoder) {
    return new PullbackMetric(decoder, 1);
  }

  /**
   * The sum of the squared angles between decoded directions.
   *
   * @param decoder gives vectors of any length but zero, one after another
   * @param components the values in each vector
   */
  static Metric spherical(Decoder decoder, int components) {
    return new SphericalMetric(decoder, components);
  }

  /**
   * The sum of the squared angles between decoded rotations of space.
   *
   * @param components 3 for rotation vectors, 4 for quaternions, 6 for the first two rows of
   *     matrices, 9 for whole matrices
   */
  static Metric rotations(Decoder decoder, int components) {
    return new RotationMetric(decoder, components);
  }

  /**
   * The Kullback-Leibler divergence between normal distributions of one fixed variance. As under
   * every such divergence, a length is the Fisher-Rao distance over the square root of 2.
   *
   * @param decoder gives the means
   */
  static Metric gaussianKl(Decoder decoder, double variance) {
    if (!(variance > 0) || Double.isInfinite(variance)) {
      throw new BadInputException("The variance must be above 0 and finite, not " + variance + ".");
    }
    return new PullbackMetric(decoder, 0.5 / variance);
  }

  /**
   * The Kullback-Leibler divergence between normal distributions with learned variances.
   *
   * @param decoder gives n means, and then the natural logarithms of their n variances
   */
  static Metric gaussianKl(Decoder decoder) {
    return new GaussianKlMetric(decoder);
  }

  /**
   * The Kullback-Leibler divergence between products of von Mises-Fisher distributions.
   *
   * @param decoder gives m mean directions, and then the natural logarithms of m concentrations
   * @param components the values in each direction
   */
  static Metric vonMisesFisherKl(Decoder decoder, int components) {
    return new VonMisesFisherKlMetric(decoder, components);
  }

  /**
   * The membrane and bending energy of a discrete shell, for points that hold x, y and z of each
   * vertex of a triangle mesh in turn. Moving or turning a shape costs nothing.
   *
   * @param triangles the three vertices of each, counted from 0
   * @param rest any one shape of the mesh
   * @param thickness weighs bending against stretching; 2% of the root of the area serves well
   */
  static Metric shells(int[][] triangles, double[] rest, double thickness) {
    return ShellMetric.of(rest, triangles, thickness);
  }

  /** The same between decoded points. */
  static Metric shells(Decoder decoder, int[][] triangles, double[] rest, double thickness) {
    return ShellMetric.of(rest, triangles, thickness).through(decoder);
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
   * v'Gv to second order. It only shapes the solver's steps, so it may be approximate.
   */
  default double[] tensorTimes(double[] at, double[] vector) {
    double length = Vectors.norm(vector);
    double[] product = new double[at.length];
    if (length > 0) {
      // The step is short compared with the vector, but not lost in the rounding of the image.
      double shareOfVector = 1e-4;
      double shareOfImage = 1e-6;
      double step = (shareOfImage * Vectors.norm(at) + shareOfVector * length) / length;
      gradient(at, Vectors.plus(at, step, vector), new double[at.length], product);
      Vectors.scale(product, 0.5 / step);
    }
    return product;
  }

  private static double differenceStep(double[] a, double[] b) {
    // The step is short compared with the segment, but not lost in the rounding of the image.
    double shareOfSegment = 1e-4;
    double shareOfImage = 1e-10;
    double step = shareOfSegment * Vectors.distance(a, b) + shareOfImage * Vectors.norm(a);
    return step > 0 ? step : shareOfImage;
  }
}
