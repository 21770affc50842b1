package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.operators.MeanJob;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "mean",
    description = {
      "Find the Frechet mean of each group of points.",
      "The first --label-column names the groups. Without one, all points are one group."
    },
    footer = "  geodesic mean --model model --points points.csv --label-column kind --output means")
final class MeanCommand extends CalculusCommand {
  @Mixin private SolveFlags solveFlags;

  @Override
  String kind() {
    return "means";
  }

  @Override
  List<String> inputs() {
    if (dryRun) {
      throw new BadInputException(
          "--dry-run is not for means, whose time depends on the groups. Try a sample of the points.");
    }
    return List.of();
  }

  @Override
  SolverOptions solverOptions() {
    return solveFlags.options();
  }

  @Override
  Job plan(SharedSolvers calculus, PointTable points) {
    List<String> labels = inputOptions().labelColumns();
    String column = labels.isEmpty() ? null : labels.get(0);
    note(
        List.of(
            column == null
                ? "All points are one group. --label-column names a column of groups."
                : "The groups are the values of " + column + "."));
    return new MeanJob(calculus, points, column, feedback()).plan();
  }
}
