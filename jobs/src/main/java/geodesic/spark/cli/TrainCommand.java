package geodesic.spark.cli;

import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.jobs.train.TrainStep;
import geodesic.spark.internal.training.Quality;
import java.util.List;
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
      description = "A file or folder of points: Parquet, CSV, JSON Lines or .npy.")
  private String input;

  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      description = "The folder for the model.")
  private String model;

  @Option(names = "--quality", paramLabel = "LEVEL", description = SolveFlags.QUALITY_HELP)
  private Quality quality = Quality.DEFAULT;

  @Mixin private TrainFlags trainFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    TrainOptions options = trainFlags.options(quality, seed());
    InputOptions inputOptions = inputFlags.options();
    OutputFolder folder = checkOutput(model, "model", List.of(input));
    PointTable points = PointTable.read(spark(), input, inputOptions);
    points.requireUniqueIds();
    TrainStep step = new TrainStep(points, options);
    points.notes().forEach(feedback()::note);
    step.write(folder, optionsInForce(), feedback()).summary(folder).forEach(out()::println);
  }
}
