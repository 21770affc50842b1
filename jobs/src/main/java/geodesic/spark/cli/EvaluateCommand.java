package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.jobs.evaluate.EvaluateStep;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    description = "Tell from your labels whether geodesics help, and which options to use.",
    footer = "  geodesic evaluate --model model --points points.csv --label-column label")
final class EvaluateCommand extends JobCommand {
  @Option(names = "--model", required = true, paramLabel = "DIR", description = "A trained model.")
  private String model;

  @Option(
      names = "--points",
      required = true,
      paramLabel = "POINTS",
      description = "Points with labels. Some may have none.")
  private String points;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "A folder for the findings as JSON. Default: they are only printed.")
  private @Nullable String output;

  @Mixin private MetricFlags metricFlags;
  @Mixin private InputFlags inputFlags;

  @Override
  void run() {
    InputOptions inputOptions = inputFlags.options();
    if (inputOptions.labelColumns().size() > 1) {
      throw new BadInputException(
          "evaluate takes one --label-column, not " + inputOptions.labelColumns() + ".");
    }
    new EvaluateStep(model, metricFlags.options(), points, inputOptions, output).run(this);
  }
}
