package geodesic.internal.solve;

import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.model.Trust;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.solve.legacy.CorridorRelaxation;
import geodesic.internal.solve.pipeline.Locator;
import geodesic.internal.solve.pipeline.Pipeline;
import geodesic.internal.solve.pipeline.Relaxer;
import geodesic.internal.solve.pipeline.Router;
import geodesic.internal.solve.rough.Limits;
import geodesic.internal.solve.rough.MetricDescent;
import geodesic.internal.solve.rough.RelaxedPath;
import geodesic.internal.solve.rough.RouteRelaxation;
import geodesic.internal.solve.rough.SteeredRelaxation;
import geodesic.metric.Metric;
import geodesic.solver.SolverOptions;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Assembles the {@link Pipeline} whose routes run over the training points' neighbour graph. It
 * serves rough data, and the diffusion metric on any data.
 */
public final class GraphSolver {
  /**
   * Numbers in a batch's nodes: enough to fill the kernel's tiles, and few enough for the cache.
   */
  private static final int BATCH_NUMBERS = 1 << 16;

  /** Long paths are still solved so many at a time, to share each call of the network. */
  private static final int LEAST_BATCH = 32;

  /** Under diffusion a path must stay in its class, so its corridor is at most this wide. */
  private static final float WIDEST_UNDER_DIFFUSION = 0.5f;

  private GraphSolver() {}

  /** The pipeline of a model that has samples. */
  public static Pipeline<?, ?, ?> pipeline(
      ModelContents contents, GraphRouters routers, Metric metric, SolverOptions options) {
    GraphRouter graph = routers.forPaths(metric);
    // The diffusion metric gives a length only to a route, so its nodes are spaced by Euclidean
    // length.
    Metric spacing =
        metric.equals(Metric.diffusion()) ? Metric.euclidean() : GuardedMetric.of(metric);
    DifferenceStep differenceStep =
        DifferenceStep.of(
            spacing,
            contents.normalisation(),
            contents.manifold().resolution(),
            contents.graph().points());
    MetricDescent descent =
        spacing.equals(Metric.euclidean())
            ? null
            : new MetricDescent(spacing, contents.normalisation(), differenceStep);
    RouteRelaxation relaxation =
        relaxation(Objects.requireNonNull(contents.samples()), metric, descent, options);
    int shown = options.showsNodes() ? options.segmentsOr(contents.segments()) : 1;
    PathMeasurer lengths =
        new PathMeasurer(contents.normalisation(), spacing, shown, differenceStep);

    Locator<Endpoint> locator = graph::recall;
    Router<Endpoint, GraphRoute> router = pair -> GraphRoute.of(graph, pair);
    Relaxer<GraphRoute, RelaxedPath> relaxer =
        routes -> relaxation.relax(routes.stream().map(GraphRoute::corners).toList());
    GraphMeasurer measurer =
        new GraphMeasurer(routers, metric, lengths, relaxation, options.showsNodes());

    int numbersInPath = fewestSegments(options) * contents.manifold().dimension();
    int batchSize = Math.max(LEAST_BATCH, BATCH_NUMBERS / numbersInPath);
    return new Pipeline<>(locator, router, relaxer, measurer, options.bridgeGaps(), batchSize);
  }

  /** A corridor takes more segments than these where its route needs them. */
  private static int fewestSegments(SolverOptions options) {
    return options.solvedSegments(options.segmentsOr(ModelContents.FEWEST_SEGMENTS));
  }

  private static RouteRelaxation relaxation(
      TrainingSamples samples,
      Metric metric,
      @Nullable MetricDescent descent,
      SolverOptions options) {
    Trust trust = samples.trust();
    if (trust == null) {
      // A model of format 2 keeps the paths that it gave.
      return new CorridorRelaxation(samples, options, fewestSegments(options));
    }
    Limits limits = Limits.of(trust, options);
    if (metric.equals(Metric.diffusion())) {
      limits = limits.atMost(WIDEST_UNDER_DIFFUSION);
    }
    return new SteeredRelaxation(samples, limits, options, fewestSegments(options), descent);
  }
}
