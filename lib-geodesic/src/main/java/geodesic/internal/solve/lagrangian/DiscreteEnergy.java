package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.BlockTridiagonal;
import java.util.function.Supplier;

/**
 * The paper's discrete path energy, as a chain of springs: half the sum of W over the segments.
 * Gradients and Hessians cover the inner nodes, so that index k belongs to node k + 1.
 */
public interface DiscreteEnergy {
  /**
   * The energy of some nodes, and its derivatives.
   *
   * @param hessian that of Gauss-Newton, in the bases of the nodes' tubes
   */
  record Tension(double energy, double[][] gradient, Supplier<BlockTridiagonal> hessian) {}

  Tension tension(PathNode[] nodes);
}
