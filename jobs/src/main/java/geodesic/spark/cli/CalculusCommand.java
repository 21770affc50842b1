package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.jobs.operators.OperatorSteps;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the commands of the calculus share: points and a geometry in, one table out. */
abstract class CalculusCommand extends TableCommand {
  @Option(names = "--points", required = true, paramLabel = "POINTS", description = "The points.")
  private String points;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUT",
      description = "The folder for the results, as Parquet.")
  private String output;

  @Mixin private GeometryFlags geometryFlags;
  @Mixin private InputFlags inputFlags;

  final OperatorSteps steps(SolverOptions options) {
    return new OperatorSteps(this, request(geometryFlags, points, inputOptions(), options, output));
  }

  /** How the points are read. */
  final InputOptions inputOptions() {
    return inputFlags.options();
  }
}
