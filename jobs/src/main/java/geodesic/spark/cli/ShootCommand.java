package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.Algorithm;
import geodesic.solver.SolverOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "shoot",
    description = "Follow the geodesic from each point with a given velocity: the exponential map.",
    footer = "  geodesic shoot --model model --points points.csv --velocities v.csv --output shots")
final class ShootCommand extends CalculusCommand {
  @Option(
      names = "--velocities",
      required = true,
      paramLabel = "POINTS",
      description =
          "One row for each shot: the id of its point, and a vector in the points' units.")
  private String velocities;

  @Mixin private PathFlags pathFlags;

  @Option(names = "--penalty", paramLabel = "MU", description = "For --solver paper. Default: 100.")
  private @Nullable Double penalty;

  @Mixin private VelocityFlags velocityFlags;

  @Override
  void run() {
    SolverOptions options = pathFlags.applyTo(SolverOptions.defaults());
    if (penalty != null) {
      if (pathFlags.algorithm != Algorithm.PAPER || !(penalty > 1 && penalty <= 1e12)) {
        throw new BadInputException(
            "--penalty " + penalty + " needs --solver paper, and must be over 1 and at most 1e12.");
      }
      options = options.withPenalties(penalty, penalty);
    }
    steps(options).shoot(velocities, velocityFlags.options(inputOptions()));
  }
}
