package geodesic.spark.internal.jobs.autoencoder;

import static java.util.Objects.requireNonNullElse;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scalars;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.autoencoder.AutoencoderHistory;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.autoencoder.AutoencoderScore;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.training.Checkpoint;
import geodesic.spark.internal.training.LayerState;
import geodesic.spark.internal.training.Rounds;
import geodesic.spark.internal.training.Sample;
import geodesic.spark.internal.training.Training.Round;
import java.util.List;
import java.util.Locale;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Trains an autoencoder on a table's rows, in the same rounds as a projection. Only bounded samples
 * of the rows and the pairs reach the driver.
 */
final class AutoencoderJob {
  /** The most values that a row may have: a colour image of 128 by 128 pixels fits. */
  private static final int LONGEST_ROW = 65_536;

  /** The driver averages every worker's weights after each round. */
  private static final int MOST_WORKERS = 16;

  /** A worker with fewer rows would learn them by heart. */
  private static final int ROWS_PER_WORKER = 200;

  private final JavaRDD<double[]> rows;
  private final @Nullable DistancePairs pairs;
  private final DataSurvey data;
  private final AutoencoderPlan plan;
  private final int proposedWorkers;
  private final long seed;
  private final long notFinite;
  private final boolean estimated;

  /** An autoencoder and its record. */
  record Result(AutoencoderModel model, AutoencoderHistory history) {}

  /** Samples the data and chooses how to train, so that mistakes show before the long work. */
  AutoencoderJob(PointTable table, @Nullable PairTable distances, AutoencoderOptions options) {
    if (table.dimension() > LONGEST_ROW) {
      throw new BadInputException(
          "A row has %d values, and an autoencoder takes up to %d. Shrink images with --image-size."
              .formatted(table.dimension(), LONGEST_ROW));
    }
    seed = options.seed();
    rows = table.rows().select("z").javaRDD().map(row -> Coordinates.of(row, 0));
    Sample sample = Sample.of(rows, table.dimension(), seed);
    notFinite = sample.notFinite();
    estimated = sample.distinct() > sample.points().length;
    data = DataSurvey.of(sample.points(), sample.distinct(), table.shape(), options.content());
    pairs = distances == null ? null : DistancePairs.of(distances, table, data, options);
    plan = AutoencoderPlan.of(data, pairs == null ? null : pairs.isometry(), options);
    long fewest = pairs == null ? data.rows() : Math.min(data.rows(), pairs.usable());
    long cores = Math.min(MOST_WORKERS, rows.context().defaultParallelism());
    proposedWorkers =
        requireNonNullElse(
            options.network().workers(),
            (int) Math.max(1, Math.min(cores, fewest / ROWS_PER_WORKER)));
  }

  /** An autoencoder of the final shape, for checking what is to use it. */
  AutoencoderModel untrained() {
    return plan.autoencoder(plan.initialState(seed), 1);
  }

  /** Trains, from the last round that the saved state has. */
  Result run(ResumeState resumeState, Feedback feedback) {
    int workers = resumeState.settle("workers", proposedWorkers);
    feedback.note(describe(workers));
    Checkpoint trained = descend(workers, resumeState, feedback);
    AutoencoderModel model = calibrated(trained.layers());
    AutoencoderScore score =
        AutoencoderScoring.of(model, data.heldOut(), pairs == null ? List.of() : pairs.heldOut());
    AutoencoderWarnings warnings =
        new AutoencoderWarnings()
            .aboutData(data, notFinite, pairs == null ? 0 : pairs.leftOut())
            .aboutFit(score, AutoencoderScoring.loss(model, data.seen()));
    return new Result(
        model,
        new AutoencoderHistory(
            data.rows(),
            pairs == null ? 0 : pairs.usable(),
            plan.width(),
            plan.depth(),
            new AutoencoderHistory.Schedule(plan.steps(), plan.batch(), plan.peakRate(), workers),
            seed,
            trained.curve(),
            score,
            warnings.lines()));
  }

  private String describe(int workers) {
    String withPairs = "";
    if (pairs != null) {
      boolean bends = pairs.heldOut().stream().anyMatch(MeasuredPair::hasMiddle);
      withPairs =
          String.format(
              Locale.ROOT, " and %,d pairs%s", pairs.usable(), bends ? " with middles" : "");
    }
    return String.format(
        Locale.ROOT,
        "Training an autoencoder (%s) on %s%,d distinct rows of %,d values (%s)%s: codes of %d, twice"
            + " %d layers of %d, %,d steps of %d on %d worker(s).",
        plan.kind(),
        estimated ? "about " : "",
        data.rows(),
        data.form().size(),
        data.form().content(),
        withPairs,
        plan.latent(),
        plan.depth(),
        plan.width(),
        plan.steps(),
        plan.batch(),
        workers);
  }

  private Checkpoint descend(int workers, ResumeState resumeState, Feedback feedback) {
    AutoencoderPlan recipe = plan;
    try (AutoencoderShard.Dealt shards =
        AutoencoderShard.partition(rows, pairs, data, plan, workers, seed)) {
      noteShare(shards.rowShare(), "rows", feedback);
      noteShare(shards.pairShare(), "pairs", feedback);
      Rounds.Worker<AutoencoderShard> worker =
          (shard, start, turn) -> AutoencoderTrainer.train(recipe, shard, start, turn);
      return new Rounds<>(shards.cached().rdd(), worker, plan.steps(), Rounds.LONGEST, 1, seed)
          .train(plan.initialState(seed), this::judge, plan.batch(), resumeState, feedback);
    }
  }

  private Round judge(List<LayerState> layers, int step) {
    AutoencoderModel model = plan.autoencoder(layers, 1);
    double loss = AutoencoderScoring.loss(model, data.heldOut());
    if (!Double.isFinite(loss)) {
      throw new BadInputException(
          "The autoencoder's training diverged by step " + step + ". Lower its learning rate.");
    }
    return new Round(step, AutoencoderScoring.loss(model, data.seen()), loss);
  }

  /** Gives codes the distances' units. That also undoes how the bending term shrinks them. */
  private AutoencoderModel calibrated(List<LayerState> layers) {
    AutoencoderModel model = plan.autoencoder(layers, 1);
    double ratio =
        pairs == null ? 1 : Scalars.quantile(AutoencoderScoring.ratios(model, pairs.seen()), 0.5);
    return ratio > 0 ? plan.autoencoder(layers, 1 / ratio) : model;
  }

  private static void noteShare(double share, String what, Feedback feedback) {
    if (share < 1) {
      feedback.note(
          String.format(
              Locale.ROOT,
              "The workers can hold and get to see a random %.1f%% of the %s.",
              100 * share,
              what));
    }
  }
}
