package geodesic.internal.solve;

import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.model.Trust;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.path.PathResult;
import geodesic.internal.solve.legacy.CorridorRelaxation;
import geodesic.internal.solve.rough.Corner;
import geodesic.internal.solve.rough.Limits;
import geodesic.internal.solve.rough.MetricDescent;
import geodesic.internal.solve.rough.RelaxedPath;
import geodesic.internal.solve.rough.RouteRelaxation;
import geodesic.internal.solve.rough.SteeredRelaxation;
import geodesic.metric.Metric;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;

/**
 * Solves batches of pairs from their routes over the training points' neighbour graph. It serves
 * rough data, and the diffusion metric on any data.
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

  private final GraphRouter router;
  private final DoubleSupplier gapPenalty;
  private final RouteRelaxation relaxation;
  private final PathMeasurer measurer;
  private final SolverOptions options;
  private final boolean isDiffusion;
  private final int batchSize;

  /** A pair that has a route, by its place in the batch. */
  private record Routed(int pair, GraphRouter.Route route, List<Corner> corners) {}

  /** A solver for a model with samples. */
  public GraphSolver(
      ModelContents contents, GraphRouters routers, Metric metric, SolverOptions options) {
    TrainingSamples samples = Objects.requireNonNull(contents.samples());
    int shown = options.segmentsOr(contents.segments());
    this.options = options;
    isDiffusion = metric.equals(Metric.diffusion());
    router = routers.forPaths(metric);
    gapPenalty = () -> routers.under(metric).graph().gapPenalty();
    // The diffusion metric has a length for a route alone, and would crowd all nodes into its gaps.
    Metric spacing = isDiffusion ? Metric.euclidean() : GuardedMetric.of(metric);
    DifferenceStep differenceStep =
        DifferenceStep.of(
            spacing,
            contents.normalisation(),
            contents.manifold().resolution(),
            contents.graph().points());
    measurer =
        new PathMeasurer(
            contents.normalisation(), spacing, options.showsNodes() ? shown : 1, differenceStep);
    // A corridor takes more segments where its route needs them.
    int segments = options.solvedSegments(options.segmentsOr(ModelContents.FEWEST_SEGMENTS));
    batchSize = Math.max(LEAST_BATCH, BATCH_NUMBERS / (segments * contents.manifold().dimension()));
    Trust trust = samples.trust();
    if (trust == null) {
      relaxation = new CorridorRelaxation(samples, options, segments);
    } else {
      Limits limits = Limits.of(trust, options);
      relaxation =
          new SteeredRelaxation(
              samples,
              isDiffusion ? limits.atMost(WIDEST_UNDER_DIFFUSION) : limits,
              options,
              segments,
              spacing.equals(Metric.euclidean())
                  ? null
                  : new MetricDescent(spacing, contents.normalisation(), differenceStep));
    }
  }

  /** How many pairs are best solved together. */
  public int batchSize() {
    return batchSize;
  }

  /** Solves one batch of finite points: locates, routes, relaxes, measures and checks them. */
  public List<PathResult> solve(double[][] sources, double[][] targets) {
    Endpoint[] from = router.recall(sources);
    Endpoint[] to = router.recall(targets);
    PathResult[] results = new PathResult[sources.length];
    List<Routed> routed = new ArrayList<>();
    for (int i = 0; i < sources.length; i++) {
      String why = Endpoint.faultOf(from[i], to[i]);
      if (why != null) {
        results[i] = PathResult.without(Status.OFF_MANIFOLD, why);
      } else if (from[i].piece() != to[i].piece() && !options.bridgeGaps()) {
        results[i] = PathResult.without(Status.UNREACHABLE, GraphRouter.APART);
      } else {
        GraphRouter.Route route = router.route(from[i], to[i]);
        routed.add(new Routed(i, route, router.corners(from[i], route, to[i])));
      }
    }
    List<RelaxedPath> paths = relaxation.relax(routed.stream().map(Routed::corners).toList());
    List<PathResult> measured = measure(routed, paths, sources, targets);
    paths = relaxation.checkedAt(paths, measured.stream().map(PathResult::places).toList());
    for (int n = 0; n < routed.size(); n++) {
      GraphRouter.Route route = routed.get(n).route;
      int gaps = router.gaps(route);
      int pair = routed.get(n).pair;
      double distance = router.distance(route.distance(), from[pair], sources[pair], targets[pair]);
      results[pair] = withLength(withVerdict(measured.get(n), paths.get(n), gaps), distance, gaps);
    }
    return Arrays.asList(results);
  }

  private List<PathResult> measure(
      List<Routed> routed, List<RelaxedPath> paths, double[][] sources, double[][] targets) {
    // One turn into the user's coordinates for all paths fills the kernel's tiles.
    double[][] nodes =
        router
            .normalisation()
            .toUser(
                paths.stream()
                    .flatMap(path -> Arrays.stream(path.nodes()))
                    .toArray(float[][]::new));
    List<PathMeasurer.SolvedPath> solved = new ArrayList<>();
    int first = 0;
    for (int n = 0; n < paths.size(); n++) {
      RelaxedPath path = paths.get(n);
      int pair = routed.get(n).pair;
      double[][] own = Arrays.copyOfRange(nodes, first, first + path.nodes().length);
      first += own.length;
      solved.add(
          PathMeasurer.fromUser(
              sources[pair],
              targets[pair],
              new DiscretePath(own, path.violation(), path.iterations(), path.fault())));
    }
    return measurer.geodesics(solved);
  }

  /** The result with the status and the residual of its shown nodes. */
  private PathResult withVerdict(PathResult result, RelaxedPath path, int gaps) {
    if (result.status() == Status.INVALID) {
      return result;
    }
    PathResult checked =
        result.withResidual(path.violation() * router.normalisation().exact().scale());
    String fault = gaps > 0 ? GraphRouter.BRIDGED : path.fault();
    if (fault == null) {
      return withChordsChecked(checked);
    }
    // Where only the nodes between those that were solved for fail, finer segments may mend it.
    return result.status() == Status.CONVERGED && gaps == 0
        ? checked.failed(fault).withShortcuts()
        : checked.failed(fault);
  }

  private PathResult withLength(PathResult result, double route, int gaps) {
    if (result.status() == Status.INVALID || (gaps == 0 && !isDiffusion)) {
      return result;
    }
    return result.withLength(
        isDiffusion ? route : result.length() + gaps * gapPenalty.getAsDouble());
  }

  /** Half the segments that a path has still follow it, but fewer may cut across a gap. */
  private PathResult withChordsChecked(PathResult result) {
    return options.showsNodes() && result.segmentsNeeded() > 2 * result.path().length
        ? result.withChordsChecked(
            middles -> Arrays.stream(router.locate(middles)).allMatch(end -> end.fault() == null))
        : result;
  }
}
