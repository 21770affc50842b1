package geodesic.solver;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.model.Calibration;
import geodesic.internal.model.ModelContents;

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
record Limits(
    double sigma,
    int rank,
    double heldBelow,
    double freeAbove,
    double level,
    double offData,
    double longestStep,
    double tolerance,
    int maxIterations) {
  /** At the edge of evenly dense data, the residual is sqrt(2 / pi) = 0.8 sigma long. */
  private static final double EDGE = 0.75;

  static Limits of(ModelContents contents, SolverOptions options) {
    Calibration data = contents.calibration();
    double sigma = contents.manifold().resolution();
    boolean ridge = options.constraint() == Constraint.RIDGE;
    double level = Math.max(EDGE * sigma, ridge ? 0 : data.usualResidual());
    return new Limits(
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
  double semiAxis(double freedom) {
    return level * Scalars.smoothStep(freedom, heldBelow, freeAbove);
  }

  /** An error in position whose effect on the energy, being quadratic, is within the tolerance. */
  double precision() {
    return 10 * Math.sqrt(tolerance) * sigma;
  }
}
