package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.evaluate.EvaluateJob;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.models.GeometryFiles;
import geodesic.spark.internal.models.ManifoldOptions;
import geodesic.spark.internal.models.MetricOptions;
import java.util.ArrayList;
import java.util.List;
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
    MetricOptions metric = metricFlags.options();
    List<String> inputs = new ArrayList<>(metric.inputs());
    inputs.addAll(List.of(model, points));
    OutputFolder folder = output == null ? null : checkOutput(output, "evaluation", inputs);
    GeometryFiles files =
        new GeometryFiles(
            hadoop(), new ManifoldOptions(model, null, null, null, null, null), metric);
    PointTable table = PointTable.read(spark(), points, inputOptions);
    String labels = Columns.usualLabels(table.rows(), inputOptions.labelColumns());
    if (labels == null) {
      throw new BadInputException(
          "evaluate needs --label-column: the points have no column named label.");
    }
    EvaluateJob job =
        new EvaluateJob(
            files.fit(table, inputOptions), String.valueOf(metric.metric()), table, labels, seed());
    table.notes().forEach(feedback()::note);
    Evaluation evaluation = job.run(feedback());
    if (folder != null) {
      evaluation.write(folder, optionsInForce(), seed());
    }
    evaluation.lines().forEach(out()::println);
  }
}
