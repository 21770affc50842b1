package geodesic.spark.cli;

import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.jobs.train.TrainStep;
import geodesic.spark.internal.training.Quality;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "train",
    description = "Learn the manifold on which latent points lie.",
    footer = "  geodesic train --input embeddings.parquet --model model")
final class TrainCommand extends JobCommand {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "POINTS",
      description = "Points: Parquet, CSV, JSON Lines or .npy, or table:NAME from a catalog.")
  private String input;

  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      description = "The folder for the model.")
  private String model;

  @Option(names = "--quality", paramLabel = "LEVEL", description = SolveFlags.QUALITY_HELP)
  private Quality quality = Quality.DEFAULT;

  @Option(
      names = "--graph-only",
      description = "Train no network. Distances under --metric diffusion need none.")
  private boolean graphOnly;

  @Option(
      names = "--graph",
      paramLabel = "DIR",
      description = "A model of the same points, whose graph is kept. Only the network is trained.")
  private @Nullable String graph;

  @Mixin private TrainFlags trainFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    TrainOptions options = trainFlags.options(quality, seed());
    TrainStep.run(
        this, input, inputFlags.options(), options, new TrainStep.Places(model, graphOnly, graph));
  }
}
