package geodesic.spark.cli;

import geodesic.spark.internal.jobs.decode.DecodeStep;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "decode",
    description = "Turn points, or the nodes of paths, back into data.",
    footer = "  geodesic decode --input paths --decoder decoder.onnx --images --output frames")
final class DecodeCommand extends JobCommand {
  static final String IMAGES_HELP =
      "Also write the decoded data as PNG files, into _images/ in the output.";

  @Option(
      names = {"--input", "--points", "--paths"},
      required = true,
      paramLabel = "TABLE",
      description = "Points, or an output of solve or shoot.")
  private String input;

  @Option(
      names = "--decoder",
      required = true,
      paramLabel = "D",
      description = "An ONNX or TorchScript file, a trained autoencoder or a saved PCA.")
  private String decoderPath;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "OUT",
      description = "The folder for the data, as Parquet.")
  private String output;

  @Option(names = "--images", description = IMAGES_HELP)
  private boolean images;

  @Mixin private DecoderFlags decoderFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    new DecodeStep(
            input,
            inputFlags.options(),
            decoderPath,
            decoderFlags.output,
            decoderFlags.shape,
            images,
            output)
        .run(this);
  }
}
