package geodesic.spark.cli;

import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.models.Geometry;
import java.util.List;
import picocli.CommandLine.Option;

/** A command that writes one table, and can try it first. */
abstract class TableCommand extends JobCommand {
  @Option(
      names = "--dry-run",
      order = 1000,
      description =
          "Write nothing, and tell the table's size, tasks, memory and time from a short trial.")
  boolean dryRun;

  final TableStep tableStep(Geometry geometry) {
    return new TableStep(spark(), optionsInForce(), seed(), feedback())
        .with(geometry.fingerprints());
  }

  final void print(List<String> lines) {
    lines.forEach(out()::println);
  }
}
