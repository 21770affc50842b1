package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.operators.OperatorJobs;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import java.util.List;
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
  String kind() {
    return analogy == null ? "transports" : "analogies";
  }

  @Override
  List<String> inputs() {
    if ((velocities == null) == (analogy == null)) {
      throw new BadInputException("Give either --velocities, to carry them, or --analogy.");
    }
    if (pairs.startsWith(Pairs.RANDOM)) {
      throw new BadInputException("transport needs a table of pairs, not --pairs " + pairs + ".");
    }
    return velocities == null ? List.of(pairs) : List.of(pairs, velocities);
  }

  @Override
  SolverOptions solverOptions() {
    return solveFlags.options();
  }

  @Override
  Job plan(SharedSolvers calculus, PointTable points) {
    PairTable requested = PairTable.read(spark(), pairs, inputOptions());
    note(requested.notes());
    OperatorJobs jobs = new OperatorJobs(calculus, points);
    if (velocities == null) {
      return jobs.analogies(requested, Objects.requireNonNull(analogy));
    }
    PointTable table = PointTable.read(spark(), velocities, velocityFlags.options(inputOptions()));
    note(table.notes().stream().map(line -> "Velocities. " + line).toList());
    return jobs.transport(requested, table);
  }
}
