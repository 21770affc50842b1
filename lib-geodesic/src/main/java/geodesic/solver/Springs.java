package geodesic.solver;

import java.util.List;

/**
 * The paper's discrete path energy, as a chain of springs: half the sum of W over the segments.
 * Gradients and Hessians cover the inner nodes, so that index k belongs to node k + 1.
 */
interface Springs {
  /** The energy of some nodes, and its gradient. */
  record Tension(double energy, double[][] gradient) {}

  /**
   * Takes the measurements that the other methods need, in one batch.
   *
   * @param nodes all that have moved
   * @param anchored those among them whose derivatives are due
   */
  void measure(List<Node> nodes, List<Node> anchored);

  Tension tension(Node[] nodes);

  /** The Gauss-Newton Hessian in the bases of the nodes' tubes. */
  BlockTridiagonal hessian(Node[] nodes);
}
