package geodesic.spark.internal.jobs.autoencoder;

import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.autoencoder.AutoencoderFiles;
import geodesic.spark.internal.autoencoder.AutoencoderHistory;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.autoencoder.AutoencoderScore;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** The whole step from a table to an autoencoder's folder. Making one changes nothing. */
public final class AutoencoderStep {

  private final long start = System.nanoTime();
  private final PointTable table;
  private final @Nullable PairTable distances;
  private final AutoencoderJob job;

  /** What was written. */
  public record Result(AutoencoderModel model, AutoencoderHistory history, double seconds) {
    /** The summary for the user. */
    public List<String> summary(OutputFolder folder) {
      AutoencoderScore score = history.heldOut();
      List<String> lines = new ArrayList<>();
      lines.add(
          String.format(
              Locale.ROOT,
              "Trained an autoencoder with codes of %d in %s. Its held-out loss is %.3f%% of the"
                  + " variance: %s",
              model.dimension(),
              Progress.duration(seconds),
              100 * score.loss(),
              folder));
      Double divergence = score.divergence();
      Integer active = score.activeDimensions();
      if (divergence != null) {
        String used = active == null ? "" : ", in " + active + " of its coordinates";
        lines.add(String.format(Locale.ROOT, "  A code holds %.1f nats%s.", divergence, used));
      }
      Double error = score.distanceError();
      if (error != null) {
        lines.add(
            String.format(
                Locale.ROOT, "  The median held-out distance is off by %.2f%%.", 100 * error));
      }
      history.warnings().forEach(warning -> lines.add("Warning: " + warning));
      return lines;
    }
  }

  /** Runs the step on its own, as {@code train-autoencoder} does. */
  public static void run(
      JobContext context,
      String input,
      InputOptions reading,
      AutoencoderOptions options,
      String output) {
    List<String> inputs = new ArrayList<>(options.inputs());
    inputs.add(input);
    OutputFolder folder = context.checkOutput(output, AutoencoderModel.FOLDER, inputs);
    PointTable rows = PointTable.read(context.spark(), input, reading);
    AutoencoderStep step = new AutoencoderStep(rows, options, reading);
    rows.notes().forEach(context.feedback()::note);
    step.write(folder, context.optionsInForce(), context.feedback())
        .summary(folder)
        .forEach(context.out()::println);
  }

  /** Checks the rows and any pairs, and chooses how to train. */
  public AutoencoderStep(PointTable table, AutoencoderOptions options, InputOptions inputOptions) {
    this.table = table;
    String path = options.distances();
    distances =
        path == null ? null : PairTable.read(table.rows().sparkSession(), path, inputOptions);
    table.requireUniqueIds();
    job = new AutoencoderJob(table, distances, options);
  }

  /** The warnings that the training of a saved autoencoder gave. */
  public static List<String> warnings(Configuration hadoop, String folder) {
    return AutoencoderFiles.warnings(hadoop, HadoopFiles.path(hadoop, folder));
  }

  /** An autoencoder of the final shape, for checking what is to use it. */
  public AutoencoderModel untrained() {
    return job.untrained();
  }

  /**
   * Takes the folder, trains or goes on training, writes the autoencoder into it, and finishes it.
   */
  public Result write(OutputFolder folder, Map<String, String> optionsInForce, Feedback feedback) {
    folder.resume();
    AutoencoderJob.Result trained = job.run(folder, feedback);
    AutoencoderFiles.of(trained.model(), trained.history()).write(folder, table.columns());
    long skipped = TableStep.keep(table.skipped(), folder, feedback);
    long skippedPairs =
        distances == null ? 0 : TableStep.keep(distances.skipped(), folder, feedback);
    double seconds = (System.nanoTime() - start) / 1e9;
    folder.finish(
        new Provenance(
            optionsInForce,
            trained.history().seed(),
            Map.of("rows", table.count(), "skipped", skipped, "skipped_pairs", skippedPairs),
            Map.of("train", seconds)));
    return new Result(trained.model(), trained.history(), seconds);
  }
}
