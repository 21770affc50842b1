package geodesic.spark.internal.pipeline;

import geodesic.solver.SolverOptions;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderOptions;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderStep;
import geodesic.spark.internal.jobs.encode.EncodeStep;
import geodesic.spark.internal.jobs.encode.EncoderInput;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.jobs.train.TrainStep;
import geodesic.spark.internal.models.MetricOptions;
import geodesic.spark.internal.models.MetricSource;
import geodesic.spark.internal.report.NearestRows;
import geodesic.spark.internal.report.ReportBuilder;
import geodesic.spark.internal.report.Strip;
import geodesic.spark.internal.report.StripJson;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * What {@code run} does with a user's data: encode it if asked to, train, solve and report.
 *
 * @param encoder what encodes the input; null if it holds points, or an autoencoder is trained
 * @param autoencoder how to train an autoencoder as encoder and decoder; null for none
 * @param pairs the path of a table of pairs, or {@code random:N}
 */
public record DataPipeline(
    String input,
    InputOptions inputOptions,
    @Nullable EncodeOptions encoder,
    @Nullable AutoencoderOptions autoencoder,
    TrainOptions trainOptions,
    String pairs,
    MetricOptions metricOptions,
    SolverOptions solverOptions,
    String output) {
  /** Checks all that can be checked, and only then takes the folder and fills it. */
  public void run(JobContext context) {
    EncodeStep encoding = encoder == null ? null : EncodeStep.open(context.hadoop(), encoder);
    MetricSource metric = metric(context.hadoop());
    List<String> inputs = new ArrayList<>(metricOptions.inputs());
    inputs.addAll(encoding == null ? List.of(input) : encoding.inputs(input));
    inputs.addAll(autoencoder == null ? List.of() : autoencoder.inputs());
    OutputFolder folder = context.checkOutput(output, "run", Pairs.check(pairs, inputs));

    EncoderInput rows =
        encoding == null
            ? EncoderInput.read(context.spark(), input, Role.POINTS, inputOptions)
            : encoding.read(context.spark(), input, inputOptions);
    PointTable data = rows.table();
    Pairs requested = Pairs.open(context.spark(), pairs, inputOptions, context.seed());
    PipelineSteps steps = new PipelineSteps(context, folder);
    Runnable begin =
        () -> {
          folder.resume();
          data.notes().forEach(context.feedback()::note);
          requested.notes().forEach(context.feedback()::note);
        };
    PointTable points;
    TrainStep training;
    if (autoencoder != null) {
      AutoencoderStep step = new AutoencoderStep(data, autoencoder, inputOptions);
      AutoencoderModel untrained = step.untrained();
      metric.with(untrained).check(untrained.dimension());
      begin.run();
      PipelineSteps.Encoded encoded = steps.trainAndEncode(step, rows);
      metric = metric.with(encoded.model());
      points = encoded.points();
      training = new TrainStep(points, trainOptions);
    } else if (encoding != null) {
      EncodeStep.Checked checked = encoding.check(rows, context.feedback());
      metric.check(checked.dimension());
      begin.run();
      points = steps.encode(checked);
      training = new TrainStep(points, trainOptions);
    } else {
      points = data;
      metric.check(points.dimension());
      points.requireUniqueIds();
      training = new TrainStep(points, trainOptions);
      begin.run();
    }
    String labels = Columns.usualLabels(points.rows(), inputOptions.labelColumns());
    steps.trainSolveAndReport(
        training,
        new PipelineSteps.Solving(
            points.withMissingLabels(inputOptions.missingLabels()),
            requested,
            metric,
            solverOptions),
        new PipelineSteps.Reporting(
            input, labels, report -> showNearestRows(report, data, points, folder)));
  }

  /** Paths that nothing decodes are shown by the encoded rows whose codes lie along them. */
  private void showNearestRows(
      ReportBuilder report, PointTable data, PointTable codes, OutputFolder folder) {
    if (encoder != null && !report.hasStrips() && NearestRows.canShow(data)) {
      List<Strip> strips = NearestRows.strips(report.pairs(), codes, data, report.scaling());
      folder.write(RunReport.NEAREST, StripJson.write(strips));
      report.strips(strips);
      List<Strip> neighbours =
          report.findNeighbours().map(found -> NearestRows.strips(found, data)).orElse(List.of());
      folder.write(RunReport.NEIGHBOURS, StripJson.write(neighbours));
      report.neighbours(neighbours);
    }
  }

  /** An autoencoder that encodes is also the decoder, unless another is named. */
  private MetricSource metric(Configuration hadoop) {
    if (autoencoder != null) {
      return MetricSource.awaitingDecoder(hadoop, metricOptions);
    }
    String path = encoder == null ? null : encoder.encoder();
    if (path != null && !path.matches("(?i)pca:.*") && AutoencoderModel.isIn(hadoop, path)) {
      return MetricSource.awaitingDecoder(hadoop, metricOptions)
          .with(AutoencoderModel.load(hadoop, path));
    }
    return MetricSource.read(hadoop, metricOptions);
  }
}
