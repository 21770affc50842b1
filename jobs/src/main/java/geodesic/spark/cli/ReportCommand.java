package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.internal.pipeline.ReportStep;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "report",
    description = "Show a model and its paths as one HTML page.",
    footer = {
      "  geodesic report result --decoder decoder.onnx --overwrite",
      "  geodesic report --model model --paths paths --points points.csv --output report.html"
    })
final class ReportCommand extends JobCommand {
  @Parameters(arity = "0..1", paramLabel = "RUN", description = "A folder that `run` wrote.")
  private @Nullable String folder;

  @Option(
      names = "--model",
      paramLabel = "DIR",
      description = "The model that the paths were solved with.")
  private @Nullable String model;

  @Option(names = "--paths", paramLabel = "PATHS", description = "A table that `solve` wrote.")
  private @Nullable String paths;

  @Option(
      names = "--points",
      paramLabel = "POINTS",
      description =
          "The data to draw. Default: a run's encoded points, else the model's landmarks.")
  private @Nullable String points;

  @Option(
      names = "--decoder",
      paramLabel = "D",
      description = "Shows what the paths decode to. Default: a run's own, if it has one.")
  private @Nullable String decoder;

  @Mixin private DecoderFlags decoderFlags;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "The page. Default: report.html, in RUN or else in this folder.")
  private @Nullable String output;

  @Option(
      names = "--strips",
      paramLabel = "FILE",
      description = "Also write the decoded strips as one PNG.")
  private @Nullable String strips;

  @Option(names = "--title", paramLabel = "TEXT", description = "The page's heading.")
  private @Nullable String title;

  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    if (folder == null ? paths == null : model != null || paths != null) {
      throw new BadInputException("Name either the folder of a run, or --model and --paths.");
    }
    if (decoder == null && (decoderFlags.output != null || !decoderFlags.shape.isEmpty())) {
      throw new BadInputException("--decoder-output and --decoder-shape need --decoder.");
    }
    new ReportStep(
            folder,
            model,
            paths,
            points,
            inputFlags.options(),
            decoder,
            decoderFlags.output,
            decoderFlags.shape,
            title,
            output,
            strips,
            common.config)
        .run(this);
  }
}
