package geodesic.spark.internal.jobs.train;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.ModelFormat.Stored;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.ColumnNames;
import geodesic.spark.internal.io.RowSource;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GraphFiles;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import geodesic.spark.internal.training.Steering;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The whole step from a table to a model folder. Making one changes nothing; writing does. */
public final class TrainStep {
  private final long start = System.nanoTime();
  private final PointTable table;
  private final TrainJob job;

  /** What was written. */
  public record Result(TrainJob.Result trained, ModelFolder.Opened model, double seconds) {
    /** The summary for the user. */
    public List<String> summary(OutputFolder folder) {
      Stream<String> warnings = trained.training().warnings().stream().map(w -> "Warning: " + w);
      if (!model.contents().hasNetwork()) {
        String line =
            "Built a graph in %s. It has no network, and serves --metric diffusion without paths: %s"
                .formatted(Progress.duration(seconds), folder);
        return Stream.concat(Stream.of(line), warnings).toList();
      }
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
      Steering steering = trained.training().steering();
      Stream<String> lines =
          steering == null ? Stream.of(line) : Stream.of(line, steering.describe(), Geometry.ROUGH);
      return Stream.concat(lines, warnings).toList();
    }
  }

  /**
   * What {@code train} writes where.
   *
   * @param graphOf the folder of a model whose graph is kept
   */
  public record Places(String model, boolean isGraphOnly, @Nullable String graphOf) {}

  /** Runs the step on its own, as {@code train} does. */
  public static void run(
      JobContext context,
      String input,
      InputOptions inputOptions,
      TrainOptions options,
      Places places) {
    String graphOf = places.graphOf;
    if (graphOf != null && (places.isGraphOnly || options.modelPoints() != null)) {
      throw new BadInputException(
          "--graph adds a network to a graph as it is, so it takes neither --graph-only nor --model-points.");
    }
    OutputFolder folder =
        context.checkOutput(
            places.model, "model", graphOf == null ? List.of(input) : List.of(input, graphOf));
    ModelFolder.Opened given = graphOf == null ? null : ModelFolder.read(context.hadoop(), graphOf);
    PointTable points =
        PointTable.read(
            context.spark(), input, inputOptions, given == null ? List.of() : given.columns());
    points.requireUniqueIds();
    TrainStep step = new TrainStep(points, options);
    if (given != null && graphOf != null) {
      step.job.requireSamePoints(given.contents(), graphOf);
    }
    points.notes().forEach(context.feedback()::note);
    step.write(
            new TrainJob.Goal(!places.isGraphOnly, given),
            folder,
            context.optionsInForce(),
            context.feedback())
        .summary(folder)
        .forEach(context.out()::println);
  }

  /** Checks the points and chooses how to train. */
  public TrainStep(PointTable table, TrainOptions options) {
    this.table = table;
    RowSource rows = table.source();
    job = new TrainJob(rows.spark(), rows.points((id, z) -> z), table.dimension(), options);
  }

  /** What the model will do to a user's points. */
  public Scaling scaling() {
    return job.scaling();
  }

  /** Takes the folder, trains or goes on training, writes the model into it, and finishes it. */
  public Result write(OutputFolder folder, Map<String, String> optionsInForce, Feedback feedback) {
    return write(TrainJob.Goal.WHOLE, folder, optionsInForce, feedback);
  }

  private Result write(
      TrainJob.Goal goal,
      OutputFolder folder,
      Map<String, String> optionsInForce,
      Feedback feedback) {
    folder.resume();
    TrainJob.Result trained = job.run(goal, folder::write, folder, feedback);
    Stored unnamed = trained.files();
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
    return new Result(
        trained,
        new ModelFolder.Opened(
            files, trained.contents(), GraphFiles.of(files.description(), folder::read)),
        seconds);
  }
}
