package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.Algorithm;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
import geodesic.spark.internal.training.Quality;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options on how paths are solved. */
final class SolveFlags {
  static final String PAIRS_HELP = "A table with the columns source and target, or random:N.";
  static final String QUALITY_HELP = "fast, default or high: how much time to spend on accuracy.";

  @Option(names = "--quality", paramLabel = "LEVEL", description = QUALITY_HELP)
  Quality quality = Quality.DEFAULT;

  @Mixin private PathFlags pathFlags;

  @Option(
      names = "--bridge-gaps",
      description = "Join separate pieces of the data by straight lines.")
  private boolean bridgeGaps;

  @Option(
      names = "--tolerance",
      paramLabel = "T",
      description =
          "Stop when a step would lower the energy by less than this share. Default: 1e-4.")
  private @Nullable Double tolerance;

  @Option(
      names = "--max-iterations",
      paramLabel = "N",
      description = "The most steps from one start. Default: 100.")
  private @Nullable Integer maxIterations;

  @Option(
      names = "--penalties",
      paramLabel = "MU",
      split = ",",
      description = "For --solver paper: the first and the highest penalty. Default: 100,1000.")
  private List<Double> penalties = new ArrayList<>();

  SolverOptions options() {
    boolean paper = pathFlags.algorithm == Algorithm.PAPER;
    if (paper && (bridgeGaps || pathFlags.constraint != Constraint.RIDGE)) {
      throw new BadInputException(
          "--solver paper has no --bridge-gaps and no --constraint support.");
    }
    if (!penalties.isEmpty() && (!paper || penalties.size() != 2)) {
      throw new BadInputException(
          "--penalties takes two numbers, as in --solver paper --penalties 100,1000.");
    }
    SolverOptions options = pathFlags.applyTo(quality.solverOptions()).withBridgeGaps(bridgeGaps);
    options =
        penalties.isEmpty() ? options : options.withPenalties(penalties.get(0), penalties.get(1));

    options = tolerance == null ? options : options.withTolerance(tolerance);
    return maxIterations == null ? options : options.withMaxIterations(maxIterations);
  }
}
