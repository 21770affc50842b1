package geodesic.solver;

import geodesic.BadInputException;
import geodesic.internal.model.ModelContents;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The solver's settings. Immutable: each {@code with} method returns a changed copy. */
public final class SolverOptions implements Serializable {
  /** The most segments that a path may have. */
  public static final int MOST_SEGMENTS = 4096;

  private static final long serialVersionUID = 1L;

  /** A share of the energy that is well under the error of a learned manifold. */
  private static final double DEFAULT_TOLERANCE = 1e-4;

  /** A path on clean data takes about a tenth of so many steps. */
  private static final int DEFAULT_ITERATIONS = 100;

  /**
   * The paper leaves mu_0 to the user. This is high enough to keep its first path near the
   * manifold.
   */
  private static final double DEFAULT_FIRST_PENALTY = 100;

  /** A learned residual does not vanish, so a higher mu_max would only stiffen the problem. */
  private static final double DEFAULT_HIGHEST_PENALTY = 1000;

  /** The pull under which paths on real embeddings measure best. */
  private static final double DEFAULT_PULL = 0.5;

  private int segments;
  private Constraint constraint = Constraint.RIDGE;

  /** Null in options that an earlier release serialised. */
  private @Nullable Double pull;

  private double tolerance = DEFAULT_TOLERANCE;
  private int maxIterations = DEFAULT_ITERATIONS;
  private boolean bridgeGaps;
  private Algorithm algorithm = Algorithm.DEFAULT;
  private int fineness = 1;
  private boolean showsNodes = true;
  private double firstPenalty = DEFAULT_FIRST_PENALTY;
  private double highestPenalty = DEFAULT_HIGHEST_PENALTY;

  private SolverOptions() {}

  /** The model's own number of segments, on the ridge, to 1e-4, in 100 steps, with no bridges. */
  public static SolverOptions defaults() {
    return new SolverOptions();
  }

  private SolverOptions copy() {
    SolverOptions copy = new SolverOptions();
    copy.segments = segments;
    copy.constraint = constraint;
    copy.pull = pull;
    copy.tolerance = tolerance;
    copy.maxIterations = maxIterations;
    copy.bridgeGaps = bridgeGaps;
    copy.algorithm = algorithm;
    copy.fineness = fineness;
    copy.showsNodes = showsNodes;
    copy.firstPenalty = firstPenalty;
    copy.highestPenalty = highestPenalty;
    return copy;
  }

  /** The paper's K: each path has K + 1 nodes. */
  public SolverOptions withSegments(int count) {
    if (count < 1 || count > MOST_SEGMENTS) {
      throw new BadInputException(
          "segments must be from 1 to " + MOST_SEGMENTS + ", not " + count + ".");
    }
    SolverOptions copy = copy();
    copy.segments = count;
    return copy;
  }

  /** Whether paths follow the data's ridge or only stay within it. */
  public SolverOptions withConstraint(Constraint where) {
    SolverOptions copy = copy();
    copy.constraint = where;
    return copy;
  }

  /**
   * How strongly a path on rough data keeps to dense places, under {@link Constraint#RIDGE}: from 0
   * for nearly straight, to 1 for along the ridge. The default is 0.5.
   */
  public SolverOptions withPull(double strength) {
    if (!(strength >= 0 && strength <= 1)) {
      throw new BadInputException("pull must be from 0 to 1, not " + strength + ".");
    }
    SolverOptions copy = copy();
    copy.pull = strength;
    return copy;
  }

  /** A path is done when a further step would lower its energy by less than this share. */
  public SolverOptions withTolerance(double share) {
    if (!(share >= 1e-14 && share <= 1e-2)) {
      throw new BadInputException("tolerance must be from 1e-14 to 0.01, not " + share + ".");
    }
    SolverOptions copy = copy();
    copy.tolerance = share;
    return copy;
  }

  /** The most steps from one start. */
  public SolverOptions withMaxIterations(int count) {
    if (count < 1) {
      throw new BadInputException("max-iterations must be at least 1, not " + count + ".");
    }
    SolverOptions copy = copy();
    copy.maxIterations = count;
    return copy;
  }

  /**
   * Whether ends in separate pieces of the data get a path that crosses the gaps in straight lines.
   * Such a path leaves the data, so it is {@link Status#NOT_CONVERGED}.
   */
  public SolverOptions withBridgeGaps(boolean bridge) {
    SolverOptions copy = copy();
    copy.bridgeGaps = bridge;
    return copy;
  }

  /** The default solver, or the paper's. */
  public SolverOptions withAlgorithm(Algorithm which) {
    SolverOptions copy = copy();
    copy.algorithm = which;
    return copy;
  }

  /** For {@link Algorithm#PAPER}: its mu_0 and mu_max, by default 100 and 1000. */
  public SolverOptions withPenalties(double first, double highest) {
    if (!(1 < first && first <= highest && highest <= 1e12)) {
      throw new BadInputException(
          "penalties must have 1 < first <= highest <= 1e12, not %s and %s."
              .formatted(first, highest));
    }
    SolverOptions copy = copy();
    copy.firstPenalty = first;
    copy.highestPenalty = highest;
    return copy;
  }

  /** The number of segments that was set, or else the given one. */
  public int segmentsOr(int ofModel) {
    return segments > 0 ? segments : ofModel;
  }

  /**
   * Internal: may change in any release. For callers that want lengths, or {@link Geodesic#at}, and
   * not K nodes. A result's path may then be its ends alone, and short pairs are solved sooner.
   */
  public SolverOptions withoutNodes() {
    SolverOptions copy = copy();
    copy.showsNodes = false;
    return copy;
  }

  /** Internal: may change in any release. */
  public boolean showsNodes() {
    return showsNodes;
  }

  /**
   * Internal: may change in any release. Solves with this many times more segments than are shown.
   */
  public SolverOptions withFineness(int factor) {
    SolverOptions copy = copy();
    copy.fineness = fineness * factor;
    return copy;
  }

  /**
   * Internal: may change in any release. The segments to solve with: the least multiple of the
   * shown ones that reaches the minimum, times the fineness.
   */
  public int solvedSegments(int shown) {
    return fineness * shown * ((ModelContents.FEWEST_SEGMENTS + shown - 1) / shown);
  }

  /** Internal: may change in any release. */
  public Constraint constraint() {
    return constraint;
  }

  /** Internal: may change in any release. */
  public double pull() {
    return pull == null ? DEFAULT_PULL : pull;
  }

  /** Internal: may change in any release. */
  public double tolerance() {
    return tolerance;
  }

  /** Internal: may change in any release. */
  public int maxIterations() {
    return maxIterations;
  }

  /** Internal: may change in any release. */
  public Algorithm algorithm() {
    return algorithm;
  }

  /** Internal: may change in any release. */
  public double firstPenalty() {
    return firstPenalty;
  }

  /** Internal: may change in any release. */
  public double highestPenalty() {
    return highestPenalty;
  }

  /** Internal: may change in any release. */
  public boolean bridgeGaps() {
    return bridgeGaps;
  }
}
