package geodesic.spark.cli;

import geodesic.spark.internal.jobs.autoencoder.AutoencoderOptions;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderStep;
import geodesic.spark.internal.jobs.train.TrainOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "train-autoencoder",
    description = "Train an autoencoder, to use as --encoder and --decoder.",
    footer = {
      "  geodesic train-autoencoder --input images/ --kind vae --output autoencoder",
      "  geodesic train-autoencoder --input shapes.npy --distances near.csv --output autoencoder"
    })
final class TrainAutoencoderCommand extends JobCommand {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "DATA",
      description = "Whatever encode reads: a table, an array or images.")
  private String input;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "The folder for the autoencoder.")
  private String output;

  @Option(
      names = "--kind",
      paramLabel = "KIND",
      description = AutoencoderFlags.KINDS + " Default: plain, or isometric with --distances.")
  private @Nullable String kind;

  @Mixin private AutoencoderFlags autoencoderFlags;

  @Option(
      names = "--width",
      paramLabel = "N",
      description = "Units in a hidden layer. Default: 64 to 160, from the data.")
  private @Nullable Integer width;

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "Hidden layers of the encoder, and of the decoder. Default: 3.")
  private @Nullable Integer depth;

  @Option(
      names = "--steps",
      paramLabel = "N",
      description = "Steps that each worker takes. Default: 1000 to 8000, from the data.")
  private @Nullable Integer steps;

  @Option(names = "--batch", paramLabel = "N", description = "Rows in a step. Default: 64.")
  private @Nullable Integer batch;

  @Option(
      names = "--learning-rate",
      paramLabel = "R",
      description = "The peak learning rate. Default: 0.003, and less for a wide network.")
  private @Nullable Double learningRate;

  @Option(names = "--workers", paramLabel = "N", description = "As for train.")
  private @Nullable Integer workers;

  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    AutoencoderOptions options =
        autoencoderFlags.options(
            kind,
            TrainOptions.ofNetwork(width, depth, steps, batch, learningRate, workers, seed()));
    AutoencoderStep.run(this, input, inputFlags.options(), options, output);
  }
}
