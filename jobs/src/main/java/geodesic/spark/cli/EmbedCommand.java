package geodesic.spark.cli;

import geodesic.embedding.DiffusionEmbedding;
import geodesic.spark.internal.jobs.embed.EmbedStep;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "embed",
    description = "Give each point a vector whose straight lines rank as --metric diffusion does.",
    footer = "  geodesic embed --model model --points points.csv --output vectors")
final class EmbedCommand extends JobCommand {
  @Option(names = "--model", required = true, paramLabel = "DIR", description = "A trained model.")
  private String model;

  @Option(
      names = "--points",
      required = true,
      paramLabel = "POINTS",
      description = "The points, which training need not have seen.")
  private String points;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUT",
      description = "The folder for the vectors, as a table of points in Parquet.")
  private String output;

  @Option(
      names = "--size",
      paramLabel = "N",
      description = "The values in a vector, from 1 to 256. Default: ${DEFAULT-VALUE}.")
  private int size = DiffusionEmbedding.DEFAULT_SIZE;

  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    new EmbedStep(model, points, inputFlags.options(), size, output).run(this);
  }
}
