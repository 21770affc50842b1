package geodesic.spark.internal.jobs.train;

import com.google.gson.Gson;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.ModelFormat;
import geodesic.internal.model.ModelFormat.Stored;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.ColumnNames;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import geodesic.spark.internal.training.Steering;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The whole step from a table to a model folder. Making one changes nothing; writing does. */
public final class TrainStep {
  private final long start = System.nanoTime();
  private final PointTable table;
  private final TrainJob job;

  /** What was written. */
  public record Result(TrainJob.Result trained, ModelFolder.Opened model, double seconds) {
    /** The summary for the user. */
    public List<String> summary(OutputFolder folder) {
      String line =
          String.format(
              Locale.ROOT,
              "Learned %s in %s, with a held-out loss of %.3f. Paths get %d segments: %s",
              // The network's blur of rough data has fewer dimensions than the data.
              model.contents().hasRoughSamples()
                  ? "a manifold"
                  : "a manifold of dimension " + model.contents().calibration().dimension(),
              Progress.duration(seconds),
              trained.training().last().heldOutLoss(),
              model.contents().segments(),
              folder);
      Stream<String> warnings = trained.training().warnings().stream().map(w -> "Warning: " + w);
      Steering steering = trained.training().steering();
      Stream<String> lines =
          steering == null ? Stream.of(line) : Stream.of(line, steering.describe(), Geometry.ROUGH);
      return Stream.concat(lines, warnings).toList();
    }
  }

  /** Runs the step on its own, as {@code train} does. */
  public static void run(
      JobContext context,
      String input,
      InputOptions inputOptions,
      TrainOptions options,
      String model) {
    OutputFolder folder = context.checkOutput(model, "model", List.of(input));
    PointTable points = PointTable.read(context.spark(), input, inputOptions);
    points.requireUniqueIds();
    TrainStep step = new TrainStep(points, options);
    points.notes().forEach(context.feedback()::note);
    step.write(folder, context.optionsInForce(), context.feedback())
        .summary(folder)
        .forEach(context.out()::println);
  }

  /** Checks the points and chooses how to train. */
  public TrainStep(PointTable table, TrainOptions options) {
    this.table = table;
    job = new TrainJob(table.rows(), table.dimension(), options);
  }

  /** What the model will do to a user's points. */
  public Scaling scaling() {
    return job.scaling();
  }

  /** Takes the folder, trains or goes on training, writes the model into it, and finishes it. */
  public Result write(OutputFolder folder, Map<String, String> optionsInForce, Feedback feedback) {
    folder.resume();
    TrainJob.Result trained = job.run(folder, feedback);
    Stored unnamed =
        ModelFormat.write(trained.contents(), new Gson().toJsonTree(trained.training()));
    Stored files =
        new Stored(ColumnNames.add(unnamed.description(), table.columns()), unnamed.weights());
    ModelFolder.write(files, folder);
    long skipped = TableStep.keep(table.skipped(), folder, feedback);
    double seconds = (System.nanoTime() - start) / 1e9;
    Map<String, String> recorded = new HashMap<>(optionsInForce);
    recorded.put("model-sha256", files.fingerprint());
    folder.finish(
        new Provenance(
            recorded,
            trained.training().seed(),
            Map.of("rows", table.count(), "skipped", skipped),
            Map.of("train", seconds)));
    return new Result(trained, new ModelFolder.Opened(files, trained.contents()), seconds);
  }
}
