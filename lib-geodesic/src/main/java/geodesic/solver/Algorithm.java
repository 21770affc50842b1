package geodesic.solver;

/** How a geodesic is searched for. */
public enum Algorithm {
  /**
   * Starts from short routes, constrains only the residual's normal part, and takes Newton steps.
   */
  DEFAULT,
  /**
   * The paper's Algorithm 1: a start that jumps from one end to the other, the whole residual as
   * the constraint, and L-BFGS. It is there for comparison: it is slower, and often ends in a
   * longer geodesic or crosses a hole.
   */
  PAPER
}
