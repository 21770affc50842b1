package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.BlockTridiagonal;
import java.util.function.Supplier;

/**
 * The paper's discrete path energy (3) divided by 2K: half the sum of W over the segments. The
 * factor does not move the minimum, and gives each segment a stiffness of 1 under the Euclidean
 * metric. Gradients and Hessians cover the inner nodes, so index k belongs to node k + 1.
 */
public interface DiscreteEnergy {
  /**
   * The energy of some nodes, and its derivatives.
   *
   * @param hessian that of Gauss-Newton, in the bases of the nodes' constraints
   */
  record Expansion(double energy, double[][] gradient, Supplier<BlockTridiagonal> hessian) {}

  Expansion expansion(PathNode[] nodes);
}
