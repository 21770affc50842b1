package geodesic.internal.path;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.model.Calibration;
import geodesic.internal.model.ModelContents;
import geodesic.internal.tangent.TangentFrame;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;

/**
 * The solver's lengths and thresholds, in normalised coordinates, from a model and the options.
 *
 * @param sigma the manifold's resolution
 * @param rank how many directions are probed at a node, the path's own included
 * @param heldBelow in a direction with a smaller {@linkplain TangentFrame singular value}, the
 *     residual must be zero
 * @param freeAbove in a direction with a greater one, the residual is limited only by {@code level}
 * @param level how long the residual may be in the free directions
 * @param offData a point with a longer residual is off the data
 * @param longestStep the most that a node moves in one step
 */
public record Thresholds(
    double sigma,
    int rank,
    double heldBelow,
    double freeAbove,
    double level,
    double offData,
    double longestStep,
    double tolerance,
    int maxIterations) {
  /** A chord may sag this many sigma further from the data than its nodes are. */
  public static final double SAG = 0.5;

  /** Segments that sag are halved until there are this many, which bounds a pair's cost. */
  public static final int FINEST = 256;

  /**
   * An end's offset from the manifold fades over at least this many sigma along a path, so that a
   * very short path is straight.
   */
  public static final double FADE_SIGMAS = 6;

  /**
   * The fading also takes at least this many times the offset, so that the path approaches the
   * manifold at a gentle slope.
   */
  public static final double FADE_OFFSETS = 3;

  /**
   * The least level, in units of sigma. It is a little under the residual at the edge of uniformly
   * dense data, which is sqrt(2 / pi) = 0.8.
   */
  private static final double EDGE = 0.75;

  /**
   * A chord or a shot may cross the support's boundary by this many sigma, since the samples locate
   * that boundary no better.
   */
  public static final double CUT = 0.3;

  /**
   * Under the support constraint, a direction is free if its singular value is this many times
   * {@link Calibration#THIN}.
   */
  private static final double SUPPORT_FREE = 3;

  /** A step may be as long as the landmarks' spacing, but that bound is at least so many sigma. */
  private static final double LEAST_STEP_BOUND = 2;

  /** That bound is at most so many sigma, since a longer step could jump a gap. */
  private static final double MOST_STEP_BOUND = 4;

  /**
   * The energy is quadratic in an error of position. Over segments of this many sigma, the root of
   * the tolerance is therefore the share by which a node may be off.
   */
  private static final double PRECISION_SIGMAS = 10;

  public static Thresholds of(ModelContents contents, SolverOptions options) {
    Calibration data = contents.calibration();
    double sigma = contents.manifold().resolution();
    boolean ridge = options.constraint() == Constraint.RIDGE;
    double level = Math.max(EDGE * sigma, ridge ? 0 : data.usualResidual());
    return new Thresholds(
        sigma,
        ridge ? data.ridgeRank() : data.supportRank(),
        ridge ? data.heldBelow() : Calibration.THIN,
        ridge ? data.freeAbove() : SUPPORT_FREE * Calibration.THIN,
        level,
        Math.max(level + sigma, data.rareResidual()),
        Scalars.clamp(
            contents.graph().spacing(), LEAST_STEP_BOUND * sigma, MOST_STEP_BOUND * sigma),
        options.tolerance(),
        options.maxIterations());
  }

  /** How far the residual may reach in a direction with this singular value. */
  public double semiAxis(double singularValue) {
    return level * Scalars.smoothStep(singularValue, heldBelow, freeAbove);
  }

  /** The error in a node's position that changes the energy by about the tolerance. */
  public double precision() {
    return precision(tolerance, sigma);
  }

  /** The same for any tolerance and resolution. */
  public static double precision(double tolerance, double sigma) {
    return PRECISION_SIGMAS * Math.sqrt(tolerance) * sigma;
  }

  /** How much of a path's length it takes for an end's offset from the manifold to fade. */
  public static double fadeLength(double length, double offset, double sigma) {
    return Math.min(length, Math.max(FADE_SIGMAS * sigma, FADE_OFFSETS * offset));
  }
}
