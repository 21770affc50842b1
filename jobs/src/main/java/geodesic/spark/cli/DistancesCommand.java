package geodesic.spark.cli;

import geodesic.spark.internal.jobs.distances.DistanceOptions;
import geodesic.spark.internal.jobs.distances.DistanceStep;
import java.util.ArrayList;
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

  @Option(
      names = "--carry",
      split = ",",
      paramLabel = "NAME",
      description = "Columns to copy from both ends into each row, as source_NAME and target_NAME.")
  private List<String> carried = new ArrayList<>();

  @Mixin private GeometryFlags geometryFlags;
  @Mixin private SolveFlags solveFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    DistanceOptions options = new DistanceOptions(topK, mostCandidates, fast, seed());
    new DistanceStep(
            request(geometryFlags, points, inputFlags.options(), solveFlags.options(), output),
            to,
            options,
            carried)
        .run(this);
  }
}
