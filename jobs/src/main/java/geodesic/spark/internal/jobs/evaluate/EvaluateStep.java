package geodesic.spark.internal.jobs.evaluate;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.models.GeometryFiles;
import geodesic.spark.internal.models.ManifoldOptions;
import geodesic.spark.internal.models.MetricOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The whole step from a model and labelled points to their evaluation.
 *
 * @param output the folder for the findings; null only prints them
 */
public record EvaluateStep(
    String model,
    MetricOptions metric,
    String points,
    InputOptions inputOptions,
    @Nullable String output) {
  /** Evaluates, and prints the findings. */
  public void run(JobContext context) {
    List<String> inputs = new ArrayList<>(metric.inputs());
    inputs.addAll(List.of(model, points));
    OutputFolder folder = output == null ? null : context.checkOutput(output, "evaluation", inputs);
    GeometryFiles files =
        new GeometryFiles(
            context.hadoop(), new ManifoldOptions(model, null, null, null, null, null), metric);
    PointTable table = PointTable.read(context.spark(), points, inputOptions, files.columns());
    String labels = Columns.usualLabels(table.rows(), inputOptions.labelColumns());
    if (labels == null) {
      throw new BadInputException(
          "evaluate needs --label-column: the points have no column named label.");
    }
    EvaluateJob job =
        new EvaluateJob(
            files.fit(table, inputOptions),
            String.valueOf(metric.metric()),
            table,
            labels,
            context.seed());
    table.notes().forEach(context.feedback()::note);
    Evaluation evaluation = job.run(context.feedback());
    if (folder != null) {
      evaluation.write(folder, context.optionsInForce(), context.seed());
    }
    evaluation.lines().forEach(context.out()::println);
  }
}
