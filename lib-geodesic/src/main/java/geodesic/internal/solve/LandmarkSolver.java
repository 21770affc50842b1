package geodesic.internal.solve;

import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.energy.PathEnergy;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.LandmarkLinkWeights;
import geodesic.internal.graph.LandmarkRouter;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.LandmarkEndpoint;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.path.PathProblem;
import geodesic.internal.path.PathResult;
import geodesic.internal.path.PendingResults;
import geodesic.internal.path.Thresholds;
import geodesic.internal.solve.LandmarkLocator.Located;
import geodesic.internal.solve.lagrangian.DiscreteEnergy;
import geodesic.internal.solve.lagrangian.EuclideanEnergy;
import geodesic.internal.solve.lagrangian.MetricEnergy;
import geodesic.internal.solve.paper.PaperSolver;
import geodesic.metric.Metric;
import geodesic.solver.Algorithm;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Solves batches of pairs on a manifold with landmarks, from the routes between their ends. */
public final class LandmarkSolver {
  /**
   * Numbers in a batch's nodes: enough to fill the kernel's tiles, and few enough for the cache.
   */
  private static final int BATCH_NUMBERS = 2048;

  /** Long paths are still solved so many at a time, to share each call of the network. */
  private static final int LEAST_BATCH = 8;

  private final int batchSize;
  private final boolean bridgeGaps;
  private final boolean showsNodes;

  private final LandmarkRouter router;
  private final LandmarkLocator locator;
  private final MultiStartSearch search;
  private final PathMeasurer measurer;
  private final @Nullable PaperSolver paper;

  public LandmarkSolver(
      ModelContents contents, LandmarkLinkWeights weights, Metric given, SolverOptions options) {
    Metric metric = GuardedMetric.of(given);

    LandmarkGraph graph = contents.graph();
    Thresholds thresholds = Thresholds.of(contents, options);
    int segments = options.segmentsOr(contents.segments());
    batchSize = Math.max(LEAST_BATCH, BATCH_NUMBERS / (segments * contents.manifold().dimension()));
    bridgeGaps = options.bridgeGaps();

    router = new LandmarkRouter(graph, weights.under(given));
    locator = new LandmarkLocator(contents, router);
    DifferenceStep differenceStep =
        DifferenceStep.of(metric, contents.normalisation(), thresholds.sigma(), graph.points());
    DiscreteEnergy pathEnergy =
        metric.equals(Metric.euclidean())
            ? new EuclideanEnergy()
            : new MetricEnergy(
                new PathEnergy(metric, contents.normalisation(), differenceStep),
                options.tolerance());
    showsNodes = options.showsNodes();
    // Rough data allows no shortcuts, nor does a decoder that rounds its images.
    boolean isSmooth =
        !contents.calibration().isRough(thresholds.sigma()) && !differenceStep.isCoarse();
    search =
        new MultiStartSearch(
            contents,
            router,
            metric,
            pathEnergy,
            thresholds,
            options.solvedSegments(segments),
            isSmooth,
            showsNodes);
    measurer =
        new PathMeasurer(
            contents.normalisation(), metric, showsNodes ? segments : 1, differenceStep);
    paper =
        options.algorithm() == Algorithm.PAPER
            ? new PaperSolver(contents, metric, differenceStep, options)
            : null;
  }

  /** How many pairs are best solved together. */
  public int batchSize() {
    return batchSize;
  }

  /** Solves one batch of finite points. */
  public List<PathResult> solve(double[][] sources, double[][] targets) {
    Located[] from = locator.locate(sources);
    Located[] to = locator.locate(targets);
    List<PathProblem> problems = new ArrayList<>();
    PendingResults batch = new PendingResults();
    for (int i = 0; i < sources.length; i++) {
      plan(batch, sources[i], from[i], targets[i], to[i], problems);
    }
    search.run(problems);
    return batch.measure(measurer);
  }

  /**
   * Adds a pair to the batch, with the problems that it poses: one, or one in each piece that it
   * crosses.
   */
  private void plan(
      PendingResults batch,
      double[] source,
      Located from,
      double[] target,
      Located to,
      List<PathProblem> problems) {
    if (from.fault() != null || to.fault() != null) {
      String why = from.fault() != null ? "the source " + from.fault() : "the target " + to.fault();
      batch.add(PathResult.without(Status.OFF_MANIFOLD, why));
      return;
    }
    boolean joined = router.joins(from.end().entrance().nearest(), to.end().entrance().nearest());
    if (paper != null && joined) {
      batch.add(paper.solve(source, target));
    } else if (joined) {
      PathProblem problem = new PathProblem(from.end(), to.end());
      problems.add(problem);
      batch.add(
          () -> measurer.denormalise(source, target, problem.curve()), this::withChordsChecked);
    } else if (bridgeGaps) {
      List<PathProblem> parts = problemsBetweenGaps(from.end(), to.end());
      problems.addAll(parts);
      batch.add(
          () ->
              measurer.denormalise(
                  source,
                  target,
                  DiscretePath.bridged(parts.stream().map(PathProblem::curve).toList())),
          result -> result);
    } else {
      batch.add(PathResult.without(Status.UNREACHABLE, GraphRouter.APART));
    }
  }

  /** A converged path that is shown with fewer segments than it has can still jump a hole. */
  private PathResult withChordsChecked(PathResult result) {
    return showsNodes && result.segmentsNeeded() >= result.path().length
        ? result.withChordsChecked(
            middles -> Arrays.stream(locator.locate(middles)).allMatch(end -> end.fault() == null))
        : result;
  }

  private List<PathProblem> problemsBetweenGaps(LandmarkEndpoint from, LandmarkEndpoint to) {
    List<PathProblem> problems = new ArrayList<>();
    LandmarkEndpoint start = from;
    int before = from.entrance().nearest();
    for (int landmark : router.routes(from.entrance(), to.entrance(), 0, 1).get(0)) {
      if (!router.joins(before, landmark)) {
        problems.add(new PathProblem(start, locator.landmark(before)));
        start = locator.landmark(landmark);
      }
      before = landmark;
    }
    problems.add(new PathProblem(start, to));
    return problems;
  }
}
