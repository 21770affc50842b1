package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderOptions;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.pipeline.DataPipeline;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    description = "Encode, train, solve and report in one go.",
    footer = {
      "  geodesic run --input embeddings.csv --output result",
      "  geodesic run --input questions.csv --text-column text --encoder minilm --output result",
      "  geodesic run --input images/ --encoder pca:10 --pairs random:100000 --output result",
      "  geodesic run --input images/ --autoencoder vae --metric pullback --output result"
    })
final class RunCommand extends PipelineCommand {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "DATA",
      description = "Latent points, or data to encode: a file or a folder.")
  private String input;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "The folder for model/, paths/, report.html and, with an encoder, points/.")
  private String output;

  @Option(names = "--encoder", paramLabel = "E", description = EncodeFlags.ENCODER_HELP)
  private @Nullable String encoder;

  @Option(
      names = "--pairs",
      paramLabel = "PAIRS",
      description = SolveFlags.PAIRS_HELP + " Default: ${DEFAULT-VALUE}.")
  private String pairs = "random:1000";

  @Option(
      names = "--autoencoder",
      paramLabel = "KIND",
      description = "Train an autoencoder, as encoder and decoder: " + AutoencoderFlags.KINDS)
  private @Nullable String autoencoder;

  @Mixin private AutoencoderFlags autoencoderFlags;
  @Mixin private MetricFlags metricFlags;
  @Mixin private EncodeFlags encodeFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    TrainOptions trainOptions = trainFlags.options(solveFlags.quality, seed());
    SolverOptions solverOptions = solveFlags.options();
    InputOptions inputOptions = inputFlags.options();
    AutoencoderOptions learning = autoencoderOptions(trainOptions);
    if (encoder == null && encodeFlags.needsPretrained()) {
      throw new BadInputException(
          "--text-column, --prompt, --pooling and --max-tokens need the folder of a model of text as --encoder.");
    }
    EncodeOptions encoding = encoder == null ? null : encodeFlags.options(encoder);
    new DataPipeline(
            input,
            inputOptions,
            encoding,
            learning,
            trainOptions,
            pairs,
            metricFlags.options(),
            solverOptions,
            output)
        .run(this);
  }

  private @Nullable AutoencoderOptions autoencoderOptions(TrainOptions projection) {
    if (autoencoder == null) {
      if (autoencoderFlags.anyGiven() || sizeFlags.anyGiven()) {
        throw new BadInputException(
            "An option of an autoencoder, such as --latent, needs --autoencoder: "
                + AutoencoderFlags.KINDS);
      }
      return null;
    }
    if (encoder != null) {
      throw new BadInputException("--autoencoder trains the encoder, so leave out --encoder.");
    }
    return autoencoderFlags.options(autoencoder, sizeFlags.options(projection, null));
  }
}
