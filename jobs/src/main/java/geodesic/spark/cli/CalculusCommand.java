package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.table.DryRun;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GeometryFiles;
import java.util.ArrayList;
import java.util.List;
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

  private final List<String> notes = new ArrayList<>();

  /** What the output's record calls the table. */
  abstract String kind();

  /** Checks the command's own options without Spark, and returns the inputs that they name. */
  List<String> inputs() {
    return List.of();
  }

  SolverOptions solverOptions() {
    return SolverOptions.defaults();
  }

  /** How the points are read. */
  InputOptions inputOptions() {
    return inputFlags.options();
  }

  /** Reads the other inputs, and checks them against the points. */
  abstract Job plan(SharedSolvers calculus, PointTable table);

  /** Keeps lines for the user until all inputs have passed their checks. */
  final void note(List<String> lines) {
    notes.addAll(lines);
  }

  @Override
  final void run() {
    SolverOptions options = solverOptions();
    InputOptions inputOptions = inputOptions();
    List<String> inputs = new ArrayList<>(geometryFlags.inputs(points));
    inputs.addAll(inputs());
    OutputFolder folder = checkOutput(output, kind(), inputs);
    GeometryFiles files = geometryFlags.read(hadoop());
    PointTable table = PointTable.read(spark(), points, inputOptions);
    Geometry geometry = files.fit(table, inputOptions);
    SharedSolvers calculus = SharedSolvers.withCalculus(geometry, options);
    note(table.notes());
    note(geometry.notes());
    Job job = plan(calculus, table);
    notes.forEach(feedback()::note);
    print(
        dryRun
            ? DryRun.of(job)
            : tableStep(geometry).write(job, "Computing", folder).summary("Computed", folder));
  }
}
