package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.operators.OperatorJobs;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "log",
    description =
        "Find the velocity that leads from each source to its target: the inverse of shoot.",
    footer = "  geodesic log --model model --points points.csv --pairs pairs.csv --output logs")
final class LogCommand extends CalculusCommand {
  @Option(
      names = "--pairs",
      required = true,
      paramLabel = "PAIRS",
      description = SolveFlags.PAIRS_HELP)
  private String pairs;

  @Mixin private SolveFlags solveFlags;

  @Override
  String kind() {
    return "logarithms";
  }

  @Override
  List<String> inputs() {
    return Pairs.check(pairs, List.of());
  }

  @Override
  SolverOptions solverOptions() {
    return solveFlags.options();
  }

  @Override
  Job plan(SharedSolvers calculus, PointTable points) {
    Pairs requested = Pairs.open(spark(), pairs, inputOptions(), seed());
    note(requested.notes());
    return new OperatorJobs(calculus, points).log(requested);
  }
}
