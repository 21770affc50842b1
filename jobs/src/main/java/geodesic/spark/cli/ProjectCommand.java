package geodesic.spark.cli;

import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.operators.OperatorJobs;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "project",
    description =
        "Find each point's projection, its distance from the manifold, and the dimension.",
    footer = "  geodesic project --model model --points points.csv --output projections")
final class ProjectCommand extends CalculusCommand {
  @Option(
      names = "--constraint",
      paramLabel = "WHERE",
      description = "ridge: the middle of thick data. support: anywhere in it. Default: ridge.")
  private Constraint constraint = Constraint.RIDGE;

  @Override
  SolverOptions solverOptions() {
    return SolverOptions.defaults().withConstraint(constraint);
  }

  @Override
  String kind() {
    return "projections";
  }

  @Override
  Job plan(SharedSolvers calculus, PointTable points) {
    return new OperatorJobs(calculus, points).project();
  }
}
