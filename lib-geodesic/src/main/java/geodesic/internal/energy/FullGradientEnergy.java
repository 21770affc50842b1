package geodesic.internal.energy;

import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.Arrays;

/**
 * The paper's path energy (3) divided by 2K, with its gradient in all normalised coordinates, for
 * L-BFGS.
 */
public final class FullGradientEnergy {
  private final PathEnergy energy;
  private final Metric metric;
  private final Normalisation normalisation;
  private final double[][] axes;

  /** A path's energy, and its gradient at each inner node. */
  public record Evaluated(double energy, double[][] gradient) {}

  public FullGradientEnergy(
      Metric metric, Normalisation normalisation, DifferenceStep differenceStep) {
    this.metric = metric;
    this.normalisation = normalisation;
    energy = new PathEnergy(metric, normalisation, differenceStep);
    axes = isEuclidean() ? new double[0][] : Matrices.identity(normalisation.dimension());
  }

  public boolean isEuclidean() {
    return metric.equals(Metric.euclidean());
  }

  public Evaluated at(double[][] nodes) {
    if (!isEuclidean()) {
      double[][][] probes = new double[nodes.length - 2][][];
      Arrays.fill(probes, axes);
      PathEnergy.Measured measured = energy.measure(nodes, probes, new int[probes.length]);
      return new Evaluated(measured.energy(), measured.slopes());
    }
    double[][] gradient = new double[nodes.length - 2][];
    double sum = Vectors.squaredDistance(nodes[0], nodes[1]);
    for (int k = 1; k + 1 < nodes.length; k++) {
      gradient[k - 1] = Vectors.minus(nodes[k], nodes[k - 1]);
      Vectors.add(gradient[k - 1], 1, Vectors.minus(nodes[k], nodes[k + 1]));
      sum += Vectors.squaredDistance(nodes[k], nodes[k + 1]);
    }
    return new Evaluated(sum / 2, gradient);
  }

  /** A path with the lengths of its pieces, in the units of {@link #at}. */
  public Polyline line(double[][] nodes) {
    if (isEuclidean()) {
      return Polyline.of(nodes);
    }
    double[][] points = Arrays.stream(nodes).map(normalisation::toUser).toArray(double[][]::new);
    return new Polyline(nodes, Chords.of(metric, points, false).reached());
  }

  /** The ratio of a path's energy to its Euclidean energy. It scales the preconditioner. */
  public double stiffness(double[][] nodes) {
    double ratio = line(nodes).length() / Polyline.of(nodes).length();
    return ratio > 0 && Double.isFinite(ratio) ? ratio * ratio : 1;
  }

  /** The same energy with derivatives along chosen directions. */
  public PathEnergy alongProbes() {
    return energy;
  }
}
