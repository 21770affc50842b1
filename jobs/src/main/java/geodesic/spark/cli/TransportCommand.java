package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.internal.jobs.operators.OperatorSteps;
import geodesic.spark.internal.jobs.solve.Pairs;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "transport",
    description = "Carry a velocity from each source to its target, or solve analogies.",
    footer = {
      "  geodesic transport --model model --points points.csv --pairs pairs.csv \\",
      "      --velocities v.csv --output carried",
      "  geodesic transport --model model --points points.csv --pairs triples.csv \\",
      "      --analogy b --output analogies"
    })
final class TransportCommand extends CalculusCommand {
  @Option(
      names = "--pairs",
      required = true,
      paramLabel = "PAIRS",
      description = "A table with the columns source and target.")
  private String pairs;

  @Option(
      names = "--velocities",
      paramLabel = "POINTS",
      description = "The velocity at each source, by its id. Give this or --analogy.")
  private @Nullable String velocities;

  @Option(
      names = "--analogy",
      paramLabel = "COLUMN",
      description =
          "A column of the pairs with the id of b. Finds what is to the target as b is to the source.")
  private @Nullable String analogy;

  @Mixin private VelocityFlags velocityFlags;
  @Mixin private SolveFlags solveFlags;

  @Override
  void run() {
    if ((velocities == null) == (analogy == null)) {
      throw new BadInputException("Give either --velocities, to carry them, or --analogy.");
    }
    if (pairs.startsWith(Pairs.RANDOM)) {
      throw new BadInputException("transport needs a table of pairs, not --pairs " + pairs + ".");
    }
    OperatorSteps steps = steps(solveFlags.options());
    if (velocities != null) {
      steps.transport(pairs, velocities, velocityFlags.options(inputOptions()));
    } else {
      steps.analogies(pairs, Objects.requireNonNull(analogy));
    }
  }
}
