package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.solve.SolveStep;
import geodesic.spark.internal.jobs.table.DryRun;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GeometryFiles;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "solve",
    description = "Find the shortest path on the manifold for each pair of points.",
    footer = {
      "  geodesic solve --model model --points points.csv --pairs pairs.csv --output paths",
      "  geodesic solve --model model --points points.csv --pairs random:100000 --output paths"
    })
final class SolveCommand extends TableCommand {
  @Option(
      names = "--points",
      required = true,
      paramLabel = "POINTS",
      description = "The points that the pairs name by id.")
  private String points;

  @Option(
      names = "--pairs",
      required = true,
      paramLabel = "PAIRS",
      description = SolveFlags.PAIRS_HELP)
  private String pairs;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUT",
      description = "The folder for the paths, as Parquet.")
  private String output;

  @Mixin private GeometryFlags geometryFlags;
  @Mixin private SolveFlags solveFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    SolverOptions options = solveFlags.options();
    InputOptions inputOptions = inputFlags.options();
    List<String> inputs = Pairs.check(pairs, geometryFlags.inputs(points));
    OutputFolder folder = checkOutput(output, "paths", inputs);
    GeometryFiles files = geometryFlags.read(hadoop());
    PointTable table = PointTable.read(spark(), points, inputOptions);
    Pairs requested = Pairs.open(spark(), pairs, inputOptions, seed());
    Geometry geometry = files.fit(table, inputOptions);
    SolveStep step = new SolveStep(geometry, table, requested, options);
    table.notes().forEach(feedback()::note);
    requested.notes().forEach(feedback()::note);
    geometry.notes().forEach(feedback()::note);
    print(
        dryRun
            ? DryRun.of(step.job())
            : step.write(folder, optionsInForce(), seed(), feedback()).summary("Solved", folder));
  }
}
