package geodesic.spark.cli;

import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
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
  void run() {
    steps(SolverOptions.defaults().withConstraint(constraint)).project();
  }
}
