package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.jobs.table.TableRequest;
import picocli.CommandLine.Option;

/** A command that writes one table, and can try it first. */
abstract class TableCommand extends JobCommand {
  @Option(
      names = "--dry-run",
      order = 1000,
      description =
          "Write nothing, and tell the table's size, tasks, memory and speed from a short trial.")
  private boolean dryRun;

  final TableRequest request(
      GeometryFlags geometry,
      String points,
      InputOptions inputOptions,
      SolverOptions solverOptions,
      String output) {
    return new TableRequest(
        geometry.manifold(),
        geometry.metric(),
        points,
        inputOptions,
        solverOptions,
        output,
        dryRun);
  }
}
