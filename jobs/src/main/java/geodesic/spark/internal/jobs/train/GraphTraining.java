package geodesic.spark.internal.jobs.train;

import geodesic.BadInputException;
import geodesic.internal.graph.DiffusionCosts;
import geodesic.internal.graph.LinkCosts;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.graph.GraphJob;
import geodesic.spark.internal.jobs.graph.GraphMemory;
import geodesic.spark.internal.jobs.graph.Placement;
import geodesic.spark.internal.models.GraphFiles;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.training.Sample;
import geodesic.spark.internal.training.Training;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** The part of training that needs no network: the samples, their graph and its diffusion costs. */
public final class GraphTraining {
  private final Overview overview;
  private final long seed;
  private final boolean isPart;
  private final Links links;
  private final NeighbourGraph graph;
  private final List<String> warnings = new ArrayList<>();
  private @Nullable LinkCosts costs;
  private GraphFiles.@Nullable Listing listing;

  /** Links the model's own points. */
  GraphTraining(Overview overview, ModelPoints points, long seed) {
    this.overview = overview;
    this.seed = seed;
    isPart = points.isPart();
    links = Links.of(points.points(), overview.survey().lastHeldOutKey());
    graph = links.graph();
  }

  /**
   * The model that {@code train --graph-only} makes, with no Spark job.
   *
   * @return null if the points are more than the model keeps, which takes a Spark job
   * @throws BadInputException as that command would
   */
  public static ModelFolder.@Nullable Opened inMemory(double[][] given, TrainOptions options) {
    TrainJob.requireDimension(given[0].length);
    Scaling scaling = ScalingChoice.fit(() -> Sample.of(given, options.seed()), options);
    double[][] points = Arrays.stream(given).map(scaling::apply).toArray(double[][]::new);
    Overview overview = Overview.of(Sample.of(points, options.seed()), scaling, options);
    ModelPoints kept =
        ModelPoints.of(points, overview, ModelPoints.bound(overview, options), options.seed());
    if (kept.isPart()) {
      return null;
    }
    GraphTraining training = new GraphTraining(overview, kept, options.seed());
    training.walkOverSamples();
    TrainJob.Result result = training.withoutNetwork();
    return new ModelFolder.Opened(result.files(), result.contents(), null);
  }

  /** Whether the model keeps only a part of the points. */
  boolean isPart() {
    return isPart;
  }

  /** The graph that the network's training sees. A part of the points has none that is held out. */
  NeighbourGraph withoutHeldOut() {
    return isPart ? graph : links.withoutHeldOut();
  }

  /** Works out the diffusion costs from the samples alone. */
  void walkOverSamples() {
    costs = DiffusionCosts.toStore(graph.adjacency());
  }

  /**
   * Links all points and walks over them, if the cluster can hold their links.
   *
   * @param writer takes the files of their graph
   */
  void walkOverAll(
      JavaRDD<double[]> points,
      GraphMemory memory,
      BiConsumer<String, byte[]> writer,
      ResumeState state,
      Feedback feedback) {
    long count = overview.whole().distinct();
    if (count > memory.mostPoints()) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The model has the links of only its own %,d points, so a large table of neighbours"
                  + " will rank by straight lines. There are about %,d points, and %s",
              graph.points().length,
              count,
              memory.shortfall()));
      walkOverSamples();
      return;
    }
    Placement placement = overview.placement(seed);
    GraphJob.Result all =
        new GraphJob(graph, links.keys(), memory, state, feedback)
            .run(
                points.filter(placement::admits).mapPartitions(placement::place),
                count,
                count,
                null);
    listing = GraphFiles.write(all.graph(), writer);
    costs = DiffusionCosts.fromSketches(graph.adjacency(), all.sketches());
    feedback.note(
        String.format(
            Locale.ROOT,
            "Linked all %,d distinct points. The model keeps the coordinates of %,d.",
            all.graph().points().size(),
            graph.points().length));
  }

  /** What the model keeps, as yet without a network. */
  TrainingSamples samples() {
    return new TrainingSamples(
        graph,
        null,
        overview.recipe().sigma(),
        overview.isRough(),
        null,
        costs,
        isPart ? new TrainingSamples.Part(links.keys(), seed) : null);
  }

  /** The files of the graph of all points, if there are any. */
  GraphFiles.@Nullable Listing listing() {
    return listing;
  }

  /** The warnings on the data and its graph. */
  List<String> warnings() {
    List<String> all = TrainingWarnings.aboutData(overview);
    all.addAll(warnings);
    return all;
  }

  /** The model that has only the graph. */
  TrainJob.Result withoutNetwork() {
    List<String> all = warnings();
    all.addAll(TrainingWarnings.aboutPieces(graph));
    double sigma = overview.recipe().sigma() * overview.survey().normalisation().scale();
    return new TrainJob.Result(
        ModelContents.ofGraph(overview.survey().normalisation(), samples())
            .withScaling(overview.scaling()),
        Training.ofGraph(overview.whole().distinct(), sigma, seed, all),
        listing);
  }
}
