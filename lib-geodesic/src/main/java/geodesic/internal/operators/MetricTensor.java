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
 * The metric, as seen from the tangent spaces of sites. The decoder is differenced along the
 * tangents alone, so the cost follows the manifold's dimension.
 *
 * @param bothWays whether W is the mean of both directions, which cancels the third-order term of a
 *     divergence
 */
record MetricTensor(
    Metric metric,
    Normalisation normalisation,
    double sigma,
    DifferenceStep grain,
    boolean bothWays) {
  /** In sigma: long enough to drown a float32 decoder's rounding. */
  private static final double DECODER_STEP = 0.1;

  private static final double IMAGE_STEP = 0.02;

  /** The most tangents whose differences are decoded in one call. */
  private static final int DECODED_TOGETHER = 1024;

  /** The Euclidean metric is measured in normalised coordinates, and nothing is decoded. */
  boolean isEuclidean() {
    return metric.equals(Metric.euclidean());
  }

  /** The gauge with W exactly as the path energy has it. */
  MetricTensor oneWay() {
    return new MetricTensor(metric, normalisation, sigma, grain, false);
  }

  /** The user's length of a length that this gauge measured. */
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

  /** Gives sites their images and pushed tangents. */
  void measure(List<TangentSpace> sites) {
    if (isEuclidean()) {
      for (TangentSpace site : sites) {
        site.image = site.position.clone();
        site.pushed = site.tangents;
      }
      return;
    }
    for (int first = 0, end = 0; first < sites.size(); first = end) {
      for (int tangents = 0; end < sites.size() && tangents < DECODED_TOGETHER; end++) {
        tangents += sites.get(end).rank();
      }
      decode(sites.subList(first, end));
    }
  }

  private void decode(List<TangentSpace> sites) {
    double step = Math.max(DECODER_STEP * sigma, grain.step());
    List<double[]> positions = new ArrayList<>();
    for (TangentSpace site : sites) {
      positions.add(site.position);
      for (double[] tangent : site.tangents) {
        positions.add(Vectors.plus(site.position, step, tangent));
        positions.add(Vectors.plus(site.position, -step, tangent));
      }
    }
    double[][] images = images(positions.toArray(double[][]::new));
    int at = 0;
    for (TangentSpace site : sites) {
      site.image = images[at++].clone();
      site.pushed = new double[site.rank()][];
      for (int i = 0; i < site.rank(); i++, at += 2) {
        site.pushed[i] = Vectors.minus(images[at], images[at + 1]);
        Vectors.scale(site.pushed[i], 0.5 / step);
      }
    }
  }

  /** The length of the chord between two images. */
  double chord(double[] a, double[] b) {
    return Math.sqrt(
        Math.max(0, (metric.squaredDistance(a, b) + metric.squaredDistance(b, a)) / 2));
  }

  /** The momentum with which a step leaves a site: to first order, the tensor times the step. */
  double[] leaving(TangentSpace site, double[] next) {
    double[] momentum = Vectors.coordinates(site.pushed, slope(site.image, next, true));
    Vectors.scale(momentum, -1);
    return momentum;
  }

  /** The momentum with which a step arrives at a site. */
  double[] arriving(double[] previous, TangentSpace site) {
    return Vectors.coordinates(site.pushed, slope(site.image, previous, false));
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

  /** The derivative of {@link #leaving} one site by the tangent coordinates of the next. */
  double[][] coupling(TangentSpace from, TangentSpace to) {
    double[][] coupling = new double[from.rank()][];
    if (isEuclidean()) {
      Arrays.setAll(coupling, i -> to.along(from.tangents[i]));
      return coupling;
    }
    Arrays.setAll(coupling, i -> new double[to.rank()]);
    double step = IMAGE_STEP * sigma;
    for (int j = 0; j < to.rank(); j++) {
      double[] ahead = leaving(from, Vectors.plus(to.image, step, to.pushed[j]));
      double[] behind = leaving(from, Vectors.plus(to.image, -step, to.pushed[j]));
      for (int i = 0; i < from.rank(); i++) {
        coupling[i][j] = (ahead[i] - behind[i]) / (2 * step);
      }
    }
    return coupling;
  }

  /** The metric tensor in a site's tangent coordinates. */
  double[][] tensor(TangentSpace site) {
    return isEuclidean() ? Matrices.identity(site.rank()) : coupling(site, site);
  }

  /** The velocity that has a given momentum. */
  double[] velocity(TangentSpace site, double[] momentum) {
    return isEuclidean() ? momentum.clone() : Matrices.solve(tensor(site), momentum);
  }

  /** The momentum of a velocity. */
  double[] momentum(TangentSpace site, double[] velocity) {
    return isEuclidean() ? velocity.clone() : Vectors.coordinates(tensor(site), velocity);
  }

  /** The length of a velocity. */
  double length(TangentSpace site, double[] velocity) {
    return Math.sqrt(Math.max(0, Vectors.dot(velocity, momentum(site, velocity))));
  }

  /** Scales a velocity to a length. Zero stays zero. */
  void setLength(TangentSpace site, double[] velocity, double length) {
    double now = length(site, velocity);
    Vectors.scale(velocity, now == 0 ? 1 : length / now);
  }
}
