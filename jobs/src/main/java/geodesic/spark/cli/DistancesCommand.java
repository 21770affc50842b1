package geodesic.spark.cli;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.distances.DistanceJob;
import geodesic.spark.internal.jobs.distances.DistanceOptions;
import geodesic.spark.internal.jobs.table.DryRun;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GeometryFiles;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "distances",
    description = "Make a table of geodesic distances: all pairs, or each point's nearest.",
    footer = {
      "  geodesic distances --model model --points points.csv --output table",
      "  geodesic distances --model model --points queries.csv --to points.csv --top-k 10 --output near"
    })
final class DistancesCommand extends TableCommand {
  @Option(names = "--points", required = true, paramLabel = "POINTS", description = "The sources.")
  private String points;

  @Option(
      names = "--to",
      paramLabel = "POINTS",
      description = "The targets. Default: the sources, with each unordered pair once.")
  private @Nullable String to;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUT",
      description = "The folder for the table, as Parquet.")
  private String output;

  @Option(
      names = "--top-k",
      paramLabel = "N",
      description = "Only each source's N nearest targets, ranked.")
  private @Nullable Integer topK;

  @Option(
      names = "--max-candidates",
      paramLabel = "N",
      description = "For --top-k: the most targets tried for a source. Default: 10 N + 100.")
  private @Nullable Integer mostCandidates;

  @Option(
      names = "--fast",
      description = "Estimate the distances from routes, and report their error on a sample.")
  private boolean fast;

  @Mixin private GeometryFlags geometryFlags;
  @Mixin private SolveFlags solveFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    DistanceOptions options = new DistanceOptions(topK, mostCandidates, fast, seed());
    SolverOptions solverOptions = solveFlags.options();
    InputOptions inputOptions = inputFlags.options();
    List<String> inputs =
        to == null ? geometryFlags.inputs(points) : geometryFlags.inputs(points, to);
    OutputFolder folder = checkOutput(output, "distances", inputs);
    GeometryFiles files = geometryFlags.read(hadoop());
    PointTable sources = PointTable.read(spark(), points, inputOptions);
    PointTable targets =
        to == null ? null : PointTable.read(spark(), to, inputOptions.withoutLabels());
    Geometry geometry = files.fit(sources, inputOptions);
    DistanceJob job = new DistanceJob(geometry, sources, targets, solverOptions, options);
    sources.notes().forEach(feedback()::note);
    if (targets != null) {
      targets.notes().forEach(line -> feedback().note("Targets. " + line));
    }
    geometry.notes().forEach(feedback()::note);
    print(
        dryRun
            ? DryRun.of(job.planQuietly())
            : tableStep(geometry)
                .write(job.plan(folder, feedback()), "Measuring", folder, job::errors)
                .summary(fast ? "Estimated" : "Measured", folder));
    print(job.accuracy());
  }
}
