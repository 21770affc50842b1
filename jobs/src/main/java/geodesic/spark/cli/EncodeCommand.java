package geodesic.spark.cli;

import geodesic.spark.internal.jobs.encode.EncodeStep;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "encode",
    description =
        "Turn a data set into latent points, with PCA, a pretrained model or your own network.",
    footer = {
      "  geodesic encode --input images/ --encoder encoder.onnx --output points",
      "  geodesic encode --input questions.csv --text-column text --encoder minilm --output points",
      "  geodesic encode --input train.csv --encoder pca:10 --output points",
      "  geodesic encode --input test.csv --encoder points --output test-points"
    })
final class EncodeCommand extends JobCommand {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "DATA",
      description = "Parquet, CSV, JSON Lines, arrays or images, or table:NAME from a catalog.")
  private String input;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "POINTS",
      description = "The folder for the points, as Parquet.")
  private String output;

  @Option(
      names = "--encoder",
      required = true,
      paramLabel = "E",
      description = EncodeFlags.ENCODER_HELP)
  private String encoder;

  @Mixin private EncodeFlags encodeFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    EncodeStep.run(this, input, inputFlags.options(), encodeFlags.options(encoder), output);
  }
}
