package geodesic.internal.operators;

import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The metric tensor g of the paper's equation (2) in {@link TangentSpace}s, and the derivatives of
 * W there. A momentum is the tensor times a velocity. The decoder's finite differences are taken
 * only along the tangents, so the cost follows the manifold's dimension.
 *
 * @param bothWays whether W is the mean of both directions, which cancels the third-order term of a
 *     divergence
 */
record MetricTensor(
    Metric metric,
    Normalisation normalisation,
    double sigma,
    DifferenceStep differenceStep,
    boolean bothWays) {
  /**
   * The step of the decoder's finite differences, in units of sigma. Over a shorter one, float32's
   * rounding would dominate.
   */
  private static final double DECODER_STEP = 0.1;

  /**
   * The step of the finite differences of W, in units of sigma. Images are doubles, so it can be
   * shorter.
   */
  private static final double IMAGE_STEP = 0.02;

  /** The most tangents whose differences are decoded in one call. */
  private static final int DECODED_TOGETHER = 1024;

  /**
   * Whether the metric is Euclidean. It is then measured in normalised coordinates, and nothing is
   * decoded.
   */
  boolean isEuclidean() {
    return metric.equals(Metric.euclidean());
  }

  /** The tensor with W exactly as the path energy has it. */
  MetricTensor oneWay() {
    return new MetricTensor(metric, normalisation, sigma, differenceStep, false);
  }

  /** The user's length of a length that this tensor measured. */
  double inUserUnits(double length) {
    return isEuclidean() ? length * normalisation.scale() : length;
  }

  /** The images of positions in normalised coordinates. */
  double[][] images(double[][] positions) {
    return isEuclidean() || positions.length == 0
        ? positions
        : metric.decode(
            Arrays.stream(positions).map(normalisation::toUser).toArray(double[][]::new));
  }

  /**
   * Gives tangent spaces their images, and the derivatives of those along the tangents. A space or
   * a point that has them is called <i>measured</i>.
   */
  void measure(List<TangentSpace> spaces) {
    if (isEuclidean()) {
      for (TangentSpace space : spaces) {
        space.image = space.position.clone();
        space.imageTangents = space.tangents;
      }
      return;
    }
    int end = 0;
    while (end < spaces.size()) {
      int first = end;
      int tangents = 0;
      while (end < spaces.size() && tangents < DECODED_TOGETHER) {
        tangents += spaces.get(end).rank();
        end++;
      }
      decode(spaces.subList(first, end));
    }
  }

  private void decode(List<TangentSpace> spaces) {
    double step = Math.max(DECODER_STEP * sigma, differenceStep.step());
    List<double[]> positions = new ArrayList<>();
    for (TangentSpace space : spaces) {
      positions.add(space.position);
      for (double[] tangent : space.tangents) {
        positions.add(Vectors.plus(space.position, step, tangent));
        positions.add(Vectors.plus(space.position, -step, tangent));
      }
    }
    double[][] images = images(positions.toArray(double[][]::new));
    int at = 0;
    for (TangentSpace space : spaces) {
      space.image = images[at++].clone();
      space.imageTangents = new double[space.rank()][];
      for (int i = 0; i < space.rank(); i++) {
        double[] ahead = images[at++];
        double[] behind = images[at++];
        space.imageTangents[i] = Vectors.minus(ahead, behind);
        Vectors.scale(space.imageTangents[i], 0.5 / step);
      }
    }
  }

  /** The length of the chord between two images. */
  double chord(double[] a, double[] b) {
    return Math.sqrt(
        Math.max(0, (metric.squaredDistance(a, b) + metric.squaredDistance(b, a)) / 2));
  }

  /** The momentum with which a step leaves a point: to first order, the tensor times the step. */
  double[] leaving(TangentSpace space, double[] next) {
    double[] momentum = Vectors.coordinates(space.imageTangents, slope(space.image, next, true));
    Vectors.scale(momentum, -1);
    return momentum;
  }

  /** The momentum with which a step arrives at a point. */
  double[] arriving(double[] previous, TangentSpace space) {
    return Vectors.coordinates(space.imageTangents, slope(space.image, previous, false));
  }

  /** Half the derivative of W by the image {@code at}, which starts or ends the step. */
  private double[] slope(double[] at, double[] other, boolean starts) {
    if (isEuclidean()) {
      return Vectors.minus(at, other);
    }
    double[] asStart = new double[at.length];
    double[] asEnd = new double[at.length];
    double[] unused = new double[at.length];
    if (starts || bothWays) {
      metric.gradient(at, other, asStart, unused);
    }
    if (!starts || bothWays) {
      metric.gradient(other, at, unused, asEnd);
    }
    Vectors.add(asStart, 1, asEnd);
    Vectors.scale(asStart, bothWays ? 0.25 : 0.5);
    return asStart;
  }

  /**
   * The mixed second derivative of W: how the momentum of {@link #leaving} one point changes with
   * the tangent coordinates of the next.
   */
  double[][] coupling(TangentSpace from, TangentSpace to) {
    double[][] coupling = new double[from.rank()][];
    if (isEuclidean()) {
      Arrays.setAll(coupling, i -> to.along(from.tangents[i]));
      return coupling;
    }
    Arrays.setAll(coupling, i -> new double[to.rank()]);
    double step = IMAGE_STEP * sigma;
    for (int j = 0; j < to.rank(); j++) {
      double[] ahead = leaving(from, Vectors.plus(to.image, step, to.imageTangents[j]));
      double[] behind = leaving(from, Vectors.plus(to.image, -step, to.imageTangents[j]));
      for (int i = 0; i < from.rank(); i++) {
        coupling[i][j] = (ahead[i] - behind[i]) / (2 * step);
      }
    }
    return coupling;
  }

  /** The metric tensor in a tangent space's coordinates. */
  double[][] at(TangentSpace space) {
    return isEuclidean() ? Matrices.identity(space.rank()) : coupling(space, space);
  }

  /** The velocity that has a given momentum. */
  double[] velocity(TangentSpace space, double[] momentum) {
    return isEuclidean() ? momentum.clone() : Matrices.solve(at(space), momentum);
  }

  /** The momentum of a velocity. */
  double[] momentum(TangentSpace space, double[] velocity) {
    return isEuclidean() ? velocity.clone() : Vectors.coordinates(at(space), velocity);
  }

  /** The length of a velocity. */
  double length(TangentSpace space, double[] velocity) {
    return Math.sqrt(Math.max(0, Vectors.dot(velocity, momentum(space, velocity))));
  }

  /** Scales a velocity to a length. Zero stays zero. */
  void setLength(TangentSpace space, double[] velocity, double length) {
    double now = length(space, velocity);
    Vectors.scale(velocity, now == 0 ? 1 : length / now);
  }
}
