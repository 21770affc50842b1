package geodesic.solver;

import geodesic.internal.energy.Grain;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.energy.PathEnergy;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.Router;
import geodesic.internal.model.ModelContents;
import geodesic.internal.solve.GraphRouter;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Locator.Located;
import geodesic.solver.Search.Leg;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Solves batches of pairs on a manifold with landmarks, from the routes between their ends. */
final class MappedSolver {
  /**
   * Numbers in a batch's nodes: enough to fill the kernel's tiles, and few enough for the cache.
   */
  private static final int BATCH_NUMBERS = 2048;

  private final int batchSize;
  private final boolean bridgeGaps;
  private final boolean showsNodes;

  private final Router router;
  private final Locator locator;
  private final Search search;
  private final Finish finish;
  private final @Nullable PaperSolver paper;

  MappedSolver(ManifoldModel model, Metric given, SolverOptions options) {
    Metric metric = GuardedMetric.of(given);
    ModelContents contents = model.contents();
    LandmarkGraph graph = contents.graph();
    Limits limits = Limits.of(contents, options);
    int segments = options.segmentsOr(contents.segments());
    batchSize = Math.max(8, BATCH_NUMBERS / (segments * contents.manifold().dimension()));
    bridgeGaps = options.bridgeGaps();

    router = new Router(graph, model.weights().under(given));
    locator = new Locator(contents, router);
    Grain grain = Grain.of(metric, contents.normalisation(), limits.sigma(), graph.points());
    Springs springs =
        metric.equals(Metric.euclidean())
            ? new EuclideanSprings()
            : new MetricSprings(
                new PathEnergy(metric, contents.normalisation(), grain), options.tolerance());
    showsNodes = options.showsNodes();
    // Rough data allows no shortcuts, nor does a decoder that rounds its images.
    boolean isSmooth = !contents.calibration().isRough(limits.sigma()) && !grain.isCoarse();
    search =
        new Search(
            contents,
            router,
            metric,
            springs,
            limits,
            options.solvedSegments(segments),
            isSmooth,
            showsNodes);
    finish = new Finish(contents.normalisation(), metric, showsNodes ? segments : 1, grain);
    paper =
        options.algorithm() == Algorithm.PAPER
            ? new PaperSolver(contents, metric, grain, options)
            : null;
  }

  /** How many pairs are best solved together. */
  int batchSize() {
    return batchSize;
  }

  /** Solves one batch of finite points. */
  List<Geodesic> solve(double[][] sources, double[][] targets) {
    Located[] from = locator.locate(sources);
    Located[] to = locator.locate(targets);
    List<Leg> legs = new ArrayList<>();
    Batch batch = new Batch();
    for (int i = 0; i < sources.length; i++) {
      plan(batch, sources[i], from[i], targets[i], to[i], legs);
    }
    search.run(legs);
    return batch.finish(finish);
  }

  /** Adds a pair to the batch, with the legs that it needs. */
  private void plan(
      Batch batch, double[] source, Located from, double[] target, Located to, List<Leg> legs) {
    if (from.fault() != null || to.fault() != null) {
      String why = from.fault() != null ? "the source " + from.fault() : "the target " + to.fault();
      batch.add(Geodesic.without(Status.OFF_MANIFOLD, why));
      return;
    }
    boolean joined = router.joins(from.end().entrance().nearest(), to.end().entrance().nearest());
    if (paper != null && joined) {
      batch.add(paper.solve(source, target));
    } else if (joined) {
      Leg leg = new Leg(from.end(), to.end());
      legs.add(leg);
      batch.add(() -> finish.denormalise(source, target, leg.curve()), this::withChordsChecked);
    } else if (bridgeGaps) {
      List<Leg> parts = legsBetweenGaps(from.end(), to.end());
      legs.addAll(parts);
      batch.add(
          () ->
              finish.denormalise(
                  source, target, Curve.bridged(parts.stream().map(Leg::curve).toList())),
          result -> result);
    } else {
      batch.add(Geodesic.without(Status.UNREACHABLE, GraphRouter.APART));
    }
  }

  /** A sound curve that is shown with fewer segments than it has can still jump a void. */
  private Geodesic withChordsChecked(Geodesic result) {
    return showsNodes && result.segmentsNeeded() >= result.path().length
        ? result.withChordsChecked(
            middles -> Arrays.stream(locator.locate(middles)).allMatch(end -> end.fault() == null))
        : result;
  }

  private List<Leg> legsBetweenGaps(End from, End to) {
    List<Leg> legs = new ArrayList<>();
    End start = from;
    int before = from.entrance().nearest();
    for (int landmark : router.routes(from.entrance(), to.entrance(), 0, 1).get(0)) {
      if (!router.joins(before, landmark)) {
        legs.add(new Leg(start, locator.landmark(before)));
        start = locator.landmark(landmark);
      }
      before = landmark;
    }
    legs.add(new Leg(start, to));
    return legs;
  }
}
