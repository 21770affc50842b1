package geodesic.spark.cli;

import geodesic.internal.network.Kernels;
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

  /** The request of a command that is about to start Spark. The kernels warm up meanwhile. */
  final TableRequest request(
      GeometryFlags geometry,
      String points,
      InputOptions inputOptions,
      SolverOptions solverOptions,
      String output) {
    Thread warming = new Thread(Kernels::warmUp, "geodesic-warm-up");
    warming.setDaemon(true);
    warming.start();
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
