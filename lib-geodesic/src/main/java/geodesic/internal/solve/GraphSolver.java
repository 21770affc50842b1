package geodesic.internal.solve;

import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.path.PathResult;
import geodesic.internal.path.PendingResults;
import geodesic.internal.solve.lagrangian.CorridorPath;
import geodesic.internal.solve.lagrangian.CorridorRelaxation;
import geodesic.metric.Metric;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Solves batches of pairs from their routes over the training points' neighbour graph. It serves
 * rough data, and the diffusion metric on any data.
 */
public final class GraphSolver {
  /**
   * Numbers in a batch's nodes: enough to fill the kernel's tiles, and few enough for the cache.
   */
  private static final int BATCH_NUMBERS = 1 << 14;

  /** Long paths are still solved so many at a time, to share each call of the network. */
  private static final int LEAST_BATCH = 8;

  private final GraphRouter router;
  private final Corridors corridors;
  private final CorridorRelaxation relaxation;
  private final PathMeasurer measurer;
  private final SolverOptions options;
  private final boolean isDiffusion;
  private final int segments;
  private final int batchSize;

  /** A solver for a model with samples, whose router has the same metric. */
  public GraphSolver(
      ModelContents contents, GraphRouter router, Metric metric, SolverOptions options) {
    TrainingSamples samples = Objects.requireNonNull(contents.samples());
    boolean followsRidge = options.constraint() == Constraint.RIDGE;
    int shown = options.segmentsOr(contents.segments());
    this.options = options;
    isDiffusion = metric.equals(Metric.diffusion());
    this.router = router;
    corridors = new Corridors(samples, followsRidge);
    // The samples fix a length to some percent only, so the root of the usual tolerance is ample.
    relaxation =
        new CorridorRelaxation(
            samples.projection(),
            followsRidge,
            Math.sqrt(options.tolerance()),
            options.maxIterations());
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
    segments = options.solvedSegments(options.segmentsOr(ModelContents.FEWEST_SEGMENTS));
    batchSize = Math.max(LEAST_BATCH, BATCH_NUMBERS / (segments * contents.manifold().dimension()));
  }

  /** How many pairs are best solved together. */
  public int batchSize() {
    return batchSize;
  }

  /** Solves one batch of finite points. */
  public List<PathResult> solve(double[][] sources, double[][] targets) {
    Endpoint[] from = router.recall(sources);
    Endpoint[] to = router.recall(targets);
    List<CorridorPath> paths = new ArrayList<>();
    PendingResults batch = new PendingResults();
    for (int i = 0; i < sources.length; i++) {
      plan(batch, sources[i], from[i], targets[i], to[i], paths);
    }
    relaxation.run(paths);
    return batch.measure(measurer);
  }

  /** Adds a pair to the batch, with the path that it needs. */
  private void plan(
      PendingResults batch,
      double[] source,
      Endpoint from,
      double[] target,
      Endpoint to,
      List<CorridorPath> paths) {
    String why = Endpoint.faultOf(from, to);
    if (why != null) {
      batch.add(PathResult.without(Status.OFF_MANIFOLD, why));
      return;
    }
    if (from.piece() != to.piece() && !options.bridgeGaps()) {
      batch.add(PathResult.without(Status.UNREACHABLE, GraphRouter.APART));
      return;
    }
    GraphRouter.Route route = router.route(from, to);
    CorridorPath path = new CorridorPath(corridors.along(from, route.stops(), to, segments));
    paths.add(path);
    int gaps = router.gaps(route);
    batch.add(
        () ->
            PathMeasurer.fromUser(
                source,
                target,
                new DiscretePath(
                    router.normalisation().toUser(path.nodes()),
                    path.violation(),
                    path.iterations(),
                    fault(path, gaps))),
        result -> withLength(withChordsChecked(result), route, gaps));
  }

  private PathResult withLength(PathResult result, GraphRouter.Route route, int gaps) {
    if (result.status() == Status.INVALID || (gaps == 0 && !isDiffusion)) {
      return result;
    }
    return result.withLength(
        isDiffusion ? route.distance() : result.length() + gaps * router.graph().gapPenalty());
  }

  /** Half the segments that a path has still follow it, but fewer may cut across a gap. */
  private PathResult withChordsChecked(PathResult result) {
    return options.showsNodes() && result.segmentsNeeded() > 2 * result.path().length
        ? result.withChordsChecked(
            middles -> Arrays.stream(router.locate(middles)).allMatch(end -> end.fault() == null))
        : result;
  }

  private @Nullable String fault(CorridorPath path, int gaps) {
    if (gaps > 0) {
      return GraphRouter.BRIDGED;
    }
    if (!path.isOnData()) {
      return "the path leaves the data";
    }
    return relaxation.isSettled(path)
        ? null
        : "the tolerance was not met in " + options.maxIterations() + " steps";
  }
}
