package geodesic.spark.cli;

import geodesic.spark.internal.jobs.solve.SolveStep;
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
    SolveStep.run(
        this,
        request(geometryFlags, points, inputFlags.options(), solveFlags.options(), output),
        pairs);
  }
}
