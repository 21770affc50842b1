package geodesic.solver;

import geodesic.BadInputException;
import geodesic.internal.atlas.Atlas;
import geodesic.internal.geometry.Vectors;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.Router;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Locator.Located;
import geodesic.solver.Search.Leg;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * Finds shortest paths on a manifold: the paper's discrete geodesics.
 *
 * <p>A solver keeps the routes that it has worked out, so make one and share it; it is safe for
 * many threads. A pair's result does not depend on the pairs solved with it, and no pair's trouble
 * throws: it gets a {@link Status}.
 */
public final class GeodesicSolver {
  /**
   * Numbers in a batch's nodes: enough to fill the kernel's tiles, and few enough for the cache.
   */
  private static final int BATCH_NUMBERS = 2048;

  private final int dimension;
  private final int batchSize;
  private final boolean bridgeGaps;
  private final int[] pieces;
  private final Router router;
  private final Locator locator;
  private final Search search;
  private final Finish finish;

  /** A solver with the Euclidean metric and the default options. */
  public GeodesicSolver(ManifoldModel model) {
    this(model, Metric.euclidean(), SolverOptions.defaults());
  }

  /** A solver with any metric and options. */
  public GeodesicSolver(ManifoldModel model, Metric metric, SolverOptions options) {
    Atlas atlas = model.atlas();
    LandmarkGraph graph = atlas.graph();
    Limits limits = Limits.of(atlas, options);
    int segments = options.segmentsOr(atlas.segments());
    dimension = model.dimension();
    batchSize = Math.max(8, BATCH_NUMBERS / (segments * atlas.manifold().dimension()));
    bridgeGaps = options.bridgeGaps();
    pieces = graph.pieces();
    router = new Router(graph, model.weights().under(metric));
    locator = new Locator(atlas, router);
    Springs springs =
        metric.equals(Metric.euclidean())
            ? new EuclideanSprings()
            : new MetricSprings(metric, atlas.chart(), limits.precision());
    search = new Search(atlas, router, springs, limits, segments);
    finish = new Finish(atlas.chart(), metric, segments);
  }

  /** The geodesic between two points. For many pairs, the other {@code solve} is faster. */
  public Geodesic solve(double[] source, double[] target) {
    return solve(new double[][] {source}, new double[][] {target}).get(0);
  }

  /**
   * The geodesic from each source to the target with the same index.
   *
   * @throws BadInputException if the counts differ, or a point has another dimension than the model
   */
  public List<Geodesic> solve(double[][] sources, double[][] targets) {
    if (sources.length != targets.length) {
      throw new BadInputException(
          "There are " + sources.length + " sources but " + targets.length + " targets.");
    }
    List<Geodesic> results = new ArrayList<>(sources.length);
    for (int first = 0; first < sources.length; first += batchSize) {
      int end = Math.min(sources.length, first + batchSize);
      Located[] from = locate(Arrays.copyOfRange(sources, first, end));
      Located[] to = locate(Arrays.copyOfRange(targets, first, end));
      List<Leg> legs = new ArrayList<>();
      List<Supplier<Geodesic>> pending = new ArrayList<>();
      for (int i = first; i < end; i++) {
        pending.add(plan(sources[i], from[i - first], targets[i], to[i - first], legs));
      }
      search.run(legs);
      pending.forEach(result -> results.add(result.get()));
    }
    return results;
  }

  private Located[] locate(double[][] points) {
    for (double[] point : points) {
      if (point.length != dimension) {
        throw new BadInputException(
            "A point has " + point.length + " coordinates, but the model has " + dimension + ".");
      }
    }
    return locator.locate(points);
  }

  /** Adds the legs that a pair needs, and returns how to get its result once they are solved. */
  private Supplier<Geodesic> plan(
      double[] source, Located from, double[] target, Located to, List<Leg> legs) {
    if (!Vectors.isFinite(source) || !Vectors.isFinite(target)) {
      String which = Vectors.isFinite(source) ? "target" : "source";
      return () -> Geodesic.without(Status.INVALID, "the " + which + " is not finite");
    }
    if (from.fault() != null || to.fault() != null) {
      String why = from.fault() != null ? "the source " + from.fault() : "the target " + to.fault();
      return () -> Geodesic.without(Status.OFF_MANIFOLD, why);
    }
    if (pieces[from.end().entrance().nearest()] == pieces[to.end().entrance().nearest()]) {
      Leg leg = new Leg(from.end(), to.end());
      legs.add(leg);
      return () -> finish.geodesic(source, target, leg.curve());
    }
    if (!bridgeGaps) {
      return () ->
          Geodesic.without(Status.UNREACHABLE, "the ends lie in separate pieces of the data");
    }
    List<Leg> parts = legsBetweenGaps(from.end(), to.end());
    legs.addAll(parts);
    return () ->
        finish.geodesic(source, target, Curve.bridged(parts.stream().map(Leg::curve).toList()));
  }

  private List<Leg> legsBetweenGaps(End from, End to) {
    List<Leg> legs = new ArrayList<>();
    End start = from;
    int before = from.entrance().nearest();
    for (int landmark : router.routes(from.entrance(), to.entrance(), 0, 1).get(0)) {
      if (pieces[landmark] != pieces[before]) {
        legs.add(new Leg(start, locator.landmark(before)));
        start = locator.landmark(landmark);
      }
      before = landmark;
    }
    legs.add(new Leg(start, to));
    return legs;
  }
}
