package geodesic.internal.solve.lagrangian;

import geodesic.internal.energy.PathEnergy;
import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.tangent.TangentFrame;
import java.util.Arrays;

/**
 * The path energy under any metric.
 *
 * <p>The decoder is probed along each node's constraint and along its residual. A step moves the
 * node in no other direction, so the cost follows the manifold's dimension and not that of its
 * space.
 */
public final class MetricEnergy implements DiscreteEnergy {

  /**
   * Under this tolerance the gradient is probed in all directions, since the part that few probes
   * miss would then matter.
   */
  private static final double TIGHT_TOLERANCE = 1e-5;

  private final PathEnergy energy;

  /** Whether the tolerance is so tight that the gradient is probed in all directions. */
  private final boolean probesAll;

  public MetricEnergy(PathEnergy energy, double tolerance) {
    probesAll = tolerance < TIGHT_TOLERANCE;
    this.energy = energy;
  }

  @Override
  public Expansion expansion(PathNode[] nodes) {
    double[][] positions = new double[nodes.length][];
    double[][][] probes = new double[nodes.length - 2][][];
    int[] sizes = new int[probes.length];
    Arrays.setAll(positions, k -> nodes[k].position);
    Arrays.setAll(probes, k -> probes(nodes[k + 1]));
    Arrays.setAll(sizes, k -> nodes[k + 1].constraint.basis.length);
    PathEnergy.Measured measured = energy.measure(positions, probes, sizes);
    if (measured.energy() == 0) {
      // The decoder is constant here, so any path is shortest, and the solver needs some stiffness.
      return new EuclideanEnergy().expansion(nodes);
    }
    double[][] gradient = Vectors.zeros(probes.length, positions[0].length);
    for (int k = 0; k < gradient.length; k++) {
      Vectors.addRows(gradient[k], 1, measured.slopes()[k], probes[k]);
    }
    return new Expansion(
        measured.energy(),
        gradient,
        () -> new BlockTridiagonal(measured.diagonal(), measured.upper()));
  }

  private double[][] probes(PathNode node) {
    double[][] basis = node.constraint.basis;
    int dimension = node.position.length;
    int count = probesAll ? dimension : Math.min(dimension, basis.length + 1);
    double[][] candidates = Arrays.copyOf(basis, basis.length + 1);
    candidates[basis.length] = node.residual.clone();
    Vectors.addRows(candidates[basis.length], -1, Vectors.coordinates(basis, node.residual), basis);
    candidates[basis.length] = Vectors.unit(candidates[basis.length]);
    return TangentFrame.orthonormal(candidates, count, dimension);
  }
}
