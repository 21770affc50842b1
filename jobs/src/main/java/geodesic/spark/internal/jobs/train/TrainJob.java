package geodesic.spark.internal.jobs.train;

import com.google.gson.Gson;
import geodesic.BadInputException;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.model.Debiasing;
import geodesic.internal.model.LearnedProjection;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.ModelFormat;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.model.Trust;
import geodesic.spark.internal.cluster.Cached;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.InternalRows;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.graph.GraphMemory;
import geodesic.spark.internal.jobs.table.Cores;
import geodesic.spark.internal.models.GraphFiles;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import geodesic.spark.internal.training.Checkpoint;
import geodesic.spark.internal.training.Quality;
import geodesic.spark.internal.training.Rounds;
import geodesic.spark.internal.training.Sample;
import geodesic.spark.internal.training.Steering;
import geodesic.spark.internal.training.Training;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Learns a model from points. It reads them for a bounded sample, for the model's own points if
 * those are more, for the links of all points, and once more to deal them to the workers. The
 * driver gets only the coordinates of bounded samples.
 */
public final class TrainJob {
  /** The most coordinates that a point may have. */
  public static final int HIGHEST_DIMENSION = 8192;

  private static final int MOST_WORKERS = 16;
  private static final int POINTS_PER_WORKER = 100;

  /** The count of distinct points is an estimate, so a graph with this share may hold them all. */
  private static final double NEARLY_ALL = 0.95;

  private final SparkSession spark;
  private final JavaRDD<double[]> points;
  private final TrainOptions options;
  private final Overview overview;
  private final Sample sample;
  private final Survey survey;
  private final Scales scales;
  private final Recipe firstRecipe;
  private final boolean isRough;
  private final int proposedWorkers;
  private final int mostModelPoints;

  /**
   * What is to be made.
   *
   * @param graphOf a model of the same points, whose graph is kept
   */
  public record Goal(boolean hasNetwork, ModelFolder.@Nullable Opened graphOf) {
    /** A graph and a network. */
    public static final Goal WHOLE = new Goal(true, null);
  }

  /**
   * A model and its record.
   *
   * @param graph the files of the graph of all points; null if the model holds them all itself
   */
  public record Result(
      ModelContents contents, Training training, GraphFiles.@Nullable Listing graph) {
    /** The model's own two files. */
    public ModelFormat.Stored files() {
      ModelFormat.Stored files = ModelFormat.write(contents, new Gson().toJsonTree(training));
      return graph == null
          ? files
          : new ModelFormat.Stored(graph.addTo(files.description()), files.weights());
    }
  }

  private record Trained(Recipe recipe, Checkpoint state) {
    LearnedProjection projection() {
      return recipe.projection(state.layers());
    }
  }

  /**
   * Samples the column {@code z} and chooses how to train, so that what is wrong with the data
   * shows before the long work.
   */
  public TrainJob(Dataset<Row> rows, int dimension, TrainOptions options) {
    this(
        rows.sparkSession(),
        InternalRows.vectors(rows.select(InternalRows.doubles(rows.col("z")))),
        dimension,
        options);
  }

  TrainJob(SparkSession spark, JavaRDD<double[]> given, int dimension, TrainOptions options) {
    requireDimension(dimension);
    this.spark = spark;
    this.options = options;
    Scaling scaling = ScalingChoice.fit(() -> sample(given, dimension, options), options);
    points = scaling.isNone() ? given : given.map(scaling::apply);
    overview = Overview.of(sample(points, dimension, options), scaling, options);
    sample = overview.sample();
    survey = overview.survey();
    scales = overview.scales();
    isRough = overview.isRough();
    Recipe usual = overview.recipe();
    firstRecipe = options.paperRecipe() ? PaperDenoiser.recipe(usual, options) : usual;
    mostModelPoints = ModelPoints.bound(overview, options);
    int most = firstRecipe.isPaper() ? 1 : MOST_WORKERS;
    long useful = Math.max(1, Math.min(most, sample.distinct() / POINTS_PER_WORKER));
    Integer asked = options.workers();
    proposedWorkers =
        asked != null ? asked : (int) Math.min(useful, Cores.expected(points.context()));
  }

  /** Each task sends a whole sample on, so there are no more tasks than cores. */
  private static Sample sample(JavaRDD<double[]> points, int dimension, TrainOptions options) {
    return Sample.of(points.coalesce(Cores.expected(points.context())), dimension, options.seed());
  }

  static void requireDimension(int dimension) {
    if (dimension > HIGHEST_DIMENSION) {
      throw new BadInputException(
          "The points have %d coordinates, and the limit is %d. Encode them first, as with --encoder pca:32."
              .formatted(dimension, HIGHEST_DIMENSION));
    }
  }

  /** What the model will do to a user's points. */
  public Scaling scaling() {
    return overview.scaling();
  }

  /**
   * Refuses a model whose graph is not that of these points.
   *
   * @param name what an error calls it
   */
  void requireSamePoints(ModelContents other, String name) {
    if (other.samples() == null
        || !Arrays.equals(other.normalisation().origin(), survey.normalisation().origin())) {
      throw new BadInputException(
          "The graph of "
              + name
              + " was not built from these points. Give the same --input, --seed and --scale as then.");
    }
  }

  /**
   * Builds the graph, trains the projection, and then maps the manifold that it has learned. It
   * continues from what the saved state has.
   *
   * @param writer takes the files of the graph of all points, by their paths in a model's folder
   */
  @SuppressWarnings("try") // Linking shows a line while it runs, and has nothing to count.
  public Result run(
      Goal goal, BiConsumer<String, byte[]> writer, ResumeState resumeState, Feedback feedback) {
    ModelFolder.Opened given = goal.graphOf;
    TrainingSamples kept = given == null ? null : given.contents().samples();
    GraphTraining graphs;
    try (Progress linking = feedback.progress("Linking neighbours", "", Progress.UNKNOWN)) {
      int most =
          kept == null
              ? mostModelPoints
              : kept.part() == null ? Integer.MAX_VALUE : kept.graph().points().length;
      graphs =
          new GraphTraining(
              overview, ModelPoints.of(points, overview, most, options.seed()), options.seed());
      // Clean data is seldom measured by diffusion, so its walk is left to the job that wants it.
      if (kept == null && !graphs.isPart() && (isRough || !goal.hasNetwork)) {
        graphs.walkOverSamples();
      }
    }
    if (given != null && kept != null) {
      given.forEachGraphFile(writer);
      GraphFiles files = given.graph();
      return withNetwork(
          graphs, kept, files == null ? null : files.listing(), resumeState, feedback);
    }
    if (graphs.isPart()) {
      graphs.walkOverAll(
          points, GraphMemory.settled(spark, resumeState), writer, resumeState, feedback);
    }
    return goal.hasNetwork
        ? withNetwork(graphs, graphs.samples(), graphs.listing(), resumeState, feedback)
        : graphs.withoutNetwork();
  }

  @SuppressWarnings("try") // Mapping shows a line while it runs, and has nothing to count.
  private Result withNetwork(
      GraphTraining graphs,
      TrainingSamples samples,
      GraphFiles.@Nullable Listing listing,
      ResumeState resumeState,
      Feedback feedback) {
    int workers = resumeState.settle("workers", proposedWorkers);
    NeighbourGraph seen = isRough ? graphs.withoutHeldOut() : samples.graph();
    Trained trained =
        isRough
            ? resolve(seen, workers, resumeState, feedback)
            : descend(
                Defaults.shared(firstRecipe, workers, options),
                null,
                workers,
                resumeState,
                feedback);
    Recipe recipe = trained.recipe;
    List<Training.Round> curve = trained.state.curve();
    ModelContents contents;
    Trial trial;
    Steering steering = null;
    try (Progress mapping = feedback.progress("Mapping the manifold", "", Progress.UNKNOWN)) {
      LearnedProjection projection = trained.projection();
      // Rough data has no sheet to move the projection onto.
      if (!recipe.isPaper() && !isRough) {
        projection = Debiasing.apply(projection, survey.points());
      }
      AdaptiveProjection adaptive = recipe.adaptive(projection, trained.state.layers());
      contents = ModelContents.survey(survey.normalisation(), projection, survey.points());
      TrustTrial trustTrial = new TrustTrial(contents, seen, adaptive, survey);
      Trust trust;
      if (isRough) {
        TrustTrial.Result found = trustTrial.onRough();
        trust = found.trust();
        steering = found.steering();
      } else {
        trust = trustTrial.onClean();
      }
      contents = contents.withSamples(samples.with(adaptive, trust));
      trial = Trial.of(contents, survey.points());
    }
    List<String> warnings = graphs.warnings();
    warnings.addAll(
        TrainingWarnings.aboutNetwork(scales, contents, curve.get(curve.size() - 1), trial));
    Training training =
        new Training(
            recipe.isPaper() ? "paper" : "default",
            overview.whole().distinct(),
            recipe.sigma() * survey.normalisation().scale(),
            recipe.width(),
            recipe.depth(),
            recipe.steps(),
            recipe.batch(),
            recipe.peakRate(),
            workers,
            options.seed(),
            curve,
            steering,
            warnings);

    return new Result(
        contents.withSegments(trial.segments()).withScaling(scaling()), training, listing);
  }

  private String plan(Recipe recipe, int workers) {
    return String.format(
        Locale.ROOT,
        "Training on %s%,d distinct points with %d varying dimension(s): sigma %s%.3g (%.3f of their"
            + " RMS radius), %d layers of %d, %,d steps of %d on %d worker(s).",
        sample.distinct() > sample.points().length ? "about " : "",
        sample.distinct(),
        recipe.dimension(),
        recipe.isAdaptive() ? "follows their spacing, up to " : "",
        recipe.sigma() * survey.normalisation().scale(),
        recipe.sigma(),
        recipe.depth(),
        recipe.width(),
        recipe.steps(),
        recipe.batch(),
        workers);
  }

  /** Trains on rough data, and once more with a wider network if the first does not resolve it. */
  private Trained resolve(
      NeighbourGraph graph, int workers, ResumeState resumeState, Feedback feedback) {
    Recipe wider =
        Defaults.shared(
            Defaults.recipe(survey, scales, sample.distinct(), options, 2), workers, options);
    boolean mayGrow =
        firstRecipe.width() < Defaults.WIDE_ENOUGH
            && options.width() == null
            && options.steps() == null
            && options.quality() != Quality.FAST;
    boolean hasGrown =
        mayGrow
            && new Checkpoint(wider.initialState(options.seed()), List.of())
                    .orSaved(resumeState.checkpoint())
                    .step()
                > 0;
    if (!hasGrown) {
      Trained first =
          descend(
              Defaults.shared(firstRecipe, workers, options),
              graph,
              workers,
              resumeState,
              feedback);
      double resolved =
          Resolution.of(firstRecipe.adaptive(first.projection(), first.state.layers()), graph);
      if (!mayGrow || resolved >= Resolution.ENOUGH) {
        return first;
      }
      feedback.note(
          String.format(
              Locale.ROOT,
              "That network resolves only %.0f%% of the points, so a wider one is trained.",
              100 * resolved));
    }
    return descend(wider, graph, workers, resumeState, feedback);
  }

  /**
   * Deals the points to the workers, and trains on them.
   *
   * @param graph along whose links the points are moved; null to take them as they are
   */
  private Trained descend(
      Recipe recipe,
      @Nullable NeighbourGraph graph,
      int workers,
      ResumeState resumeState,
      Feedback feedback) {
    feedback.note(plan(recipe, workers));
    double[][] known = survey.points();
    Rounds.Judge judge =
        judge(
            recipe,
            Arrays.copyOfRange(known, survey.heldOut(), known.length),
            Arrays.copyOf(known, survey.heldOut()));
    try (Shards shards =
        Shards.deal(points, survey, recipe, overview.whole().distinct(), workers, options.seed())) {
      if (shards.share() < 1) {
        feedback.note(
            String.format(
                Locale.ROOT,
                "The workers take a random %.1f%% of the points. More --steps or --workers take more.",
                100 * shards.share()));
      }
      Function<Rounds<?>, Trained> train =
          rounds ->
              new Trained(
                  recipe,
                  rounds.train(
                      recipe.initialState(options.seed()),
                      judge,
                      recipe.batch(),
                      resumeState,
                      feedback));
      if (graph == null) {
        return train.apply(shards.rounds(recipe, options.seed()));
      }
      boolean holdsAll =
          graph.points().length + survey.heldOut() >= NEARLY_ALL * (double) sample.distinct();
      Broadcast<LinkDraws> draws =
          Transfers.broadcast(points.context(), LinkDraws.of(graph, holdsAll, recipe));
      float tolerance = survey.normalisation().tolerance();
      try (Cached<LinkDraws.Located[]> located =
          new Cached<>(
              shards.cached().rdd().map(shard -> draws.value().locate(shard, tolerance)))) {
        return train.apply(
            new Rounds<>(
                located.rdd(),
                LinkDraws.worker(draws, recipe),
                recipe.steps(),
                Rounds.LONGEST,
                Defaults.outerRate(recipe, workers),
                options.seed()));
      } finally {
        draws.destroy();
      }
    }
  }

  private Rounds.Judge judge(Recipe recipe, double[][] seenPoints, double[][] heldOutPoints) {
    Loss seen = new Loss(seenPoints, recipe.sigma(), options.seed());
    Loss heldOut = new Loss(heldOutPoints, recipe.sigma(), options.seed());
    return (layers, step) -> {
      LearnedProjection projection = recipe.projection(layers);
      double loss = heldOut.of(projection);
      if (!Double.isFinite(loss)) {
        throw new BadInputException(
            "Training diverged by step " + step + ". Lower --learning-rate, or raise --sigma.");
      }
      return new Training.Round(step, seen.of(projection), loss);
    };
  }
}
