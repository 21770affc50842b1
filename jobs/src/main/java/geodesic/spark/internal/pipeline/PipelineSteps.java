package geodesic.spark.internal.pipeline;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.io.stored.StoredRecord;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderStep;
import geodesic.spark.internal.jobs.encode.EncodeStep;
import geodesic.spark.internal.jobs.encode.EncoderInput;
import geodesic.spark.internal.jobs.evaluate.EvaluateJob;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.solve.SolveStep;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.jobs.train.TrainStep;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.MetricSource;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.report.ReportBuilder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The steps that fill the folder of a run, which is taken. A step that is finished is kept. */
final class PipelineSteps {
  private final JobContext context;
  private final OutputFolder folder;
  private List<String> autoencoderWarnings = List.of();

  PipelineSteps(JobContext context, OutputFolder folder) {
    this.context = context;
    this.folder = folder;
  }

  /** An autoencoder, and the codes of the rows that it was trained on. */
  record Encoded(AutoencoderModel model, PointTable points) {}

  /** Writes {@code autoencoder} and {@code points} . */
  Encoded trainAndEncode(AutoencoderStep step, EncoderInput rows) {
    OutputFolder part = child(AutoencoderModel.FOLDER);
    if (isToDo(part)) {
      step.write(part, context.optionsInForce(), context.feedback())
          .summary(part)
          .forEach(context.out()::println);
    }
    autoencoderWarnings = AutoencoderStep.warnings(context.hadoop(), part.path());
    EncodeStep encoding = EncodeStep.open(context.hadoop(), EncodeOptions.of(part.path()));
    return new Encoded(
        AutoencoderModel.load(context.hadoop(), part.path()),
        encode(encoding.check(rows, context.feedback())));
  }

  /** Writes {@code points}, and opens them. */
  PointTable encode(EncodeStep.Checked step) {
    OutputFolder part = child("points");
    if (isToDo(part)) {
      int dimension = step.write(part, context.optionsInForce(), context.seed()).dimension();
      context.out().println("Encoded the input to " + dimension + " dimensions: " + part);
    }
    return PointTable.read(context.spark(), part.path(), InputOptions.defaults());
  }

  /** The geodesics that a pipeline solves. */
  record Solving(PointTable points, Pairs pairs, MetricSource metric, SolverOptions options) {}

  /**
   * What a pipeline's report shows.
   *
   * @param labels the column to score on and to colour by; null for none
   * @param illustration may draw the strips in its own way, or write them into the folder as well
   */
  record Reporting(String title, @Nullable String labels, Consumer<ReportBuilder> illustration) {}

  /** Writes the model, the paths, any evaluation and the report, and finishes the folder. */
  void trainSolveAndReport(TrainStep training, Solving solving, Reporting reporting) {
    MetricSource metric = solving.metric();
    if (metric.decodes()) {
      training.scaling().requireReversible();
    }
    OutputFolder model = child("model");
    double trainSeconds = 0;
    if (isToDo(model)) {
      TrainStep.Result trained =
          training.write(model, context.optionsInForce(), context.feedback());
      trained.summary(model).forEach(context.out()::println);
      trainSeconds = trained.seconds();
    }

    OutputFolder paths = child("paths");
    double solveSeconds = 0;
    if (isToDo(paths)) {
      Geometry geometry = Geometry.of(ModelFolder.read(context.hadoop(), model.path()), metric);
      geometry.notes().forEach(context.feedback()::note);
      TableStep.Result solved =
          new SolveStep(geometry, solving.points(), solving.pairs(), solving.options())
              .write(paths, context.optionsInForce(), context.seed(), context.feedback());
      solved.summary("Solved", paths).forEach(context.out()::println);
      solveSeconds = solved.seconds();
    }
    Map<String, Long> statuses =
        new HashMap<>(StoredRecord.read(context.hadoop(), new Path(paths.path())).counts());
    statuses.keySet().retainAll(Arrays.stream(Status.values()).map(Status::label).toList());

    String labels = reporting.labels();
    if (labels != null) {
      evaluate(model, metric, solving.points(), labels);
    }
    writeReport(solving.points(), reporting);
    folder.finish(
        new Provenance(
            context.optionsInForce(),
            context.seed(),
            statuses,
            Map.of("train", trainSeconds, "solve", solveSeconds)));
    context.out().println("Report: " + folder.resolve(RunReport.PAGE));
  }

  private void writeReport(PointTable points, Reporting reporting) {
    RunReport run = new RunReport(context.hadoop(), folder.path());
    ReportBuilder report = run.builder();
    run.useStoredDecoder();
    report.labels(reporting.labels());
    if (!run.useStoredPoints()) {
      report.points(points);
    }
    report.title(reporting.title());
    autoencoderWarnings.forEach(warning -> report.remark("Autoencoder: " + warning));
    reporting.illustration().accept(report);
    folder.write(RunReport.PAGE, report.html());
  }

  /** If the labels cannot be scored on, as measurements cannot, the run goes on with a note. */
  private void evaluate(OutputFolder model, MetricSource metric, PointTable points, String labels) {
    OutputFolder part = child("evaluation");
    if (!isToDo(part)) {
      return;
    }
    Geometry geometry = Geometry.of(ModelFolder.read(context.hadoop(), model.path()), metric);
    EvaluateJob job;
    try {
      job =
          new EvaluateJob(
              geometry,
              context.optionsInForce().getOrDefault("metric", ""),
              points,
              labels,
              context.seed());
    } catch (BadInputException e) {
      context.feedback().note("The labels are not evaluated. " + e.getMessage());
      return;
    }
    Evaluation evaluation = job.run(context.feedback());
    evaluation.write(part, context.optionsInForce(), context.seed());
    evaluation.lines().forEach(context.out()::println);
  }

  /** Whether a part is still to be written. An interrupted run may have finished it. */
  private boolean isToDo(OutputFolder part) {
    boolean finished = part.isFinished();
    if (finished) {
      context.feedback().note("Resuming: kept " + part + ".");
    }
    return !finished;
  }

  /** A part of the folder, named after its kind. */
  OutputFolder child(String kind) {
    return folder.child(kind, kind);
  }
}
