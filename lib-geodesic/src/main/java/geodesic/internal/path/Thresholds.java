package geodesic.internal.path;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.model.Calibration;
import geodesic.internal.model.ModelContents;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;

/**
 * The solver's lengths and thresholds, in the normalisation's units, from a model and the options.
 *
 * @param rank how many directions are probed at a node, the path's own included
 * @param heldBelow a direction with less freedom is held exactly
 * @param freeAbove a direction with more freedom is limited only by {@code level}
 * @param level how long the residual may be in the free directions
 * @param offData a residual longer than this is off the data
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

  /** An end's offset from the manifold fades over at least this many sigma along a path. */
  public static final double FADE_SIGMAS = 6;

  /** It also takes this many times the offset, so that the path comes down at a gentle slope. */
  public static final double FADE_OFFSETS = 3;

  /** At the edge of evenly dense data, the residual is sqrt(2 / pi) = 0.8 sigma long. */
  private static final double EDGE = 0.75;

  public static Thresholds of(ModelContents contents, SolverOptions options) {
    Calibration data = contents.calibration();
    double sigma = contents.manifold().resolution();
    boolean ridge = options.constraint() == Constraint.RIDGE;
    double level = Math.max(EDGE * sigma, ridge ? 0 : data.usualResidual());
    return new Thresholds(
        sigma,
        ridge ? data.ridgeRank() : data.supportRank(),
        ridge ? data.heldBelow() : Calibration.THIN,
        ridge ? data.freeAbove() : 3 * Calibration.THIN,
        level,
        Math.max(level + sigma, data.rareResidual()),
        Scalars.clamp(contents.graph().spacing(), 2 * sigma, 4 * sigma),
        options.tolerance(),
        options.maxIterations());
  }

  /** How far the residual may reach in a direction with this freedom. */
  public double semiAxis(double freedom) {
    return level * Scalars.smoothStep(freedom, heldBelow, freeAbove);
  }

  /** An error in position whose effect on the energy, being quadratic, is within the tolerance. */
  public double precision() {
    return 10 * Math.sqrt(tolerance) * sigma;
  }

  /** How much of a path's length it takes for an end's offset from the manifold to fade. */
  public static double fadeLength(double length, double offset, double sigma) {
    return Math.min(length, Math.max(FADE_SIGMAS * sigma, FADE_OFFSETS * offset));
  }
}
