package geodesic.spark.internal.training;

import geodesic.solver.SolverOptions;

/** How much time is spent on accuracy. It changes only what the user has not set. */
public enum Quality {
  FAST(0.3, 1, 1e-3, 1),
  DEFAULT(1, 1, 1e-4, 1),
  HIGH(2, 4 / 3.0, 2e-5, 2);

  /** With fewer steps the optimiser does not settle, however fast the user wants it. */
  private static final int FEWEST_STEPS = 600;

  /** Widths are multiples of this, which fills the widest vector registers. */
  public static final int WIDTH_STEP = 16;

  private final double steps;
  private final double width;
  private final double tolerance;
  private final int fineness;

  Quality(double steps, double width, double tolerance, int fineness) {
    this.steps = steps;
    this.width = width;
    this.tolerance = tolerance;
    this.fineness = fineness;
  }

  public int steps(int usual) {
    return (int) Math.max(Math.min(usual, FEWEST_STEPS), steps * usual);
  }

  public int width(int usual) {
    return WIDTH_STEP * (int) Math.round(width * usual / WIDTH_STEP);
  }

  /** The solver's options at this quality. */
  public SolverOptions solverOptions() {
    return SolverOptions.defaults().withTolerance(tolerance).withFineness(fineness);
  }
}
