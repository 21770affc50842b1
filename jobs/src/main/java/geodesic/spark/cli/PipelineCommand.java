package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.io.stored.StoredRecord;
import geodesic.spark.internal.jobs.evaluate.EvaluateJob;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.solve.SolveStep;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.jobs.train.TrainStep;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.MetricSource;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.pipeline.RunReport;
import geodesic.spark.internal.report.ReportBuilder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** What {@code run} and {@code demo} share: train, solve and report into one folder. */
abstract class PipelineCommand extends JobCommand {
  @Mixin TrainFlags trainFlags;
  @Mixin SolveFlags solveFlags;

  /** Fills a claimed folder, and finishes it. */
  final void trainSolveAndReport(
      String title,
      TrainStep training,
      PointTable points,
      Pairs pairs,
      MetricSource metric,
      SolverOptions options,
      OutputFolder folder) {
    OutputFolder model = child(folder, "model");
    double trainSeconds = 0;
    if (isToDo(model)) {
      TrainStep.Result trained = training.write(model, optionsInForce(), feedback());
      trained.summary(model).forEach(out()::println);
      trainSeconds = trained.seconds();
    }

    OutputFolder paths = child(folder, "paths");
    double solveSeconds = 0;
    if (isToDo(paths)) {
      Geometry geometry = Geometry.of(ModelFolder.read(hadoop(), model.path()), metric);
      geometry.notes().forEach(feedback()::note);
      TableStep.Result solved =
          new SolveStep(geometry, points, pairs, options)
              .write(paths, optionsInForce(), seed(), feedback());
      solved.summary("Solved", paths).forEach(out()::println);
      solveSeconds = solved.seconds();
    }
    Map<String, Long> statuses =
        new HashMap<>(StoredRecord.read(hadoop(), new Path(paths.path())).counts());
    statuses.keySet().retainAll(Arrays.stream(Status.values()).map(Status::label).toList());

    String labels = labelColumn(points);
    if (labels != null) {
      evaluate(model, metric, points, labels, child(folder, "evaluation"));
    }
    RunReport report = new RunReport(hadoop(), folder.path());
    report.useStoredDecoder();
    report.builder().labels(labels);
    if (!report.useStoredPoints()) {
      report.builder().points(points);
    }
    illustrate(report.builder().title(title), folder);
    folder.write(RunReport.PAGE, report.builder().html());
    folder.finish(
        new Provenance(
            optionsInForce(),
            seed(),
            statuses,
            Map.of("train", trainSeconds, "solve", solveSeconds)));
    out().println("Report: " + folder.resolve(RunReport.PAGE));
  }

  /** The column of labels to score on and to colour by; null for none. */
  @Nullable String labelColumn(PointTable points) {
    return null;
  }

  /** Labels that cannot be scored on, such as measurements, cost the run only its evaluation. */
  private void evaluate(
      OutputFolder model,
      MetricSource metric,
      PointTable points,
      String labels,
      OutputFolder folder) {
    if (!isToDo(folder)) {
      return;
    }
    Geometry geometry = Geometry.of(ModelFolder.read(hadoop(), model.path()), metric);
    EvaluateJob job;
    try {
      job =
          new EvaluateJob(
              geometry, optionsInForce().getOrDefault("metric", ""), points, labels, seed());
    } catch (BadInputException e) {
      feedback().note("The labels are not evaluated. " + e.getMessage());
      return;
    }
    Evaluation evaluation = job.run(feedback());
    evaluation.write(folder, optionsInForce(), seed());
    evaluation.lines().forEach(out()::println);
  }

  /** Lets a command draw the strips in its own way, or write them into the folder as well. */
  void illustrate(ReportBuilder report, OutputFolder folder) {}

  /** Whether a part is still to be written. An interrupted run may have finished it. */
  final boolean isToDo(OutputFolder part) {
    boolean finished = part.isFinished();
    if (finished) {
      feedback().note("Resuming: kept " + part + ".");
    }
    return !finished;
  }

  /** A part of the folder, named after its kind. */
  final OutputFolder child(OutputFolder folder, String kind) {
    return folder.child(kind, kind);
  }
}
