package geodesic.internal.path;

import org.jspecify.annotations.Nullable;

/** Two ends in one piece of the data, and the best path that has been found between them. */
public final class PathProblem {
  private final LandmarkEndpoint from;
  private final LandmarkEndpoint to;
  private double[][] positions;
  private double squaredLength = Double.POSITIVE_INFINITY;
  private double violation;
  private int iterations;
  private @Nullable String fault = "the metric or the manifold gave a value that is not finite";

  public PathProblem(LandmarkEndpoint from, LandmarkEndpoint to) {
    this.from = from;
    this.to = to;
    positions = new double[][] {from.position(), to.position()};
  }

  public LandmarkEndpoint from() {
    return from;
  }

  public LandmarkEndpoint to() {
    return to;
  }

  /** Whether it has a path without a fault. */
  public boolean isSolved() {
    return fault == null;
  }

  /** Whether it has a path without a fault, and with at most this squared length. */
  public boolean isSolvedWithin(double bound) {
    return fault == null && bound >= squaredLength;
  }

  /** Takes a path without a fault as the answer. */
  public void settle(double[][] nodes, double worstViolation, int steps) {
    positions = nodes;
    violation = worstViolation;
    iterations = steps;
    fault = null;
  }

  /** Takes the straight line as the answer. */
  public void settleOnChord() {
    settle(new double[][] {from.position(), to.position()}, 0, 0);
  }

  /** Counts the steps that were spent on one start. */
  public void addIterations(int steps) {
    iterations += steps;
  }

  /** Keeps a path if it is {@linkplain DiscretePath#isBetter better} than the best so far. */
  public void offer(
      double[][] nodes, double square, double worstViolation, @Nullable String itsFault) {
    if (DiscretePath.isBetter(itsFault, square, fault, squaredLength)) {
      positions = nodes;
      squaredLength = square;
      violation = worstViolation;
      fault = itsFault;
    }
  }

  /** The best path. */
  public DiscretePath curve() {
    return new DiscretePath(positions, violation, iterations, fault);
  }
}
