package geodesic.internal.solve;

import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.PathEnergy;
import geodesic.internal.graph.LandmarkBalls;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.LandmarkRouter;
import geodesic.internal.graph.SupportBoundary;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.InitialPath;
import geodesic.internal.path.PathProblem;
import geodesic.internal.path.Thresholds;
import geodesic.internal.solve.lagrangian.BatchRelaxation;
import geodesic.internal.solve.lagrangian.ChordCheck;
import geodesic.internal.solve.lagrangian.ChordCheck.Finding;
import geodesic.internal.solve.lagrangian.DiscreteEnergy;
import geodesic.internal.solve.lagrangian.EuclideanEnergy;
import geodesic.internal.solve.lagrangian.LagrangianIteration;
import geodesic.internal.solve.lagrangian.MetricEnergy;
import geodesic.internal.solve.lagrangian.PathNode;
import geodesic.internal.solve.patches.PatchSearch;
import geodesic.internal.solve.patches.QuadraticPatches;
import geodesic.internal.solve.pipeline.Relaxer;
import geodesic.manifold.Manifold;
import geodesic.metric.Metric;
import geodesic.solver.SolverOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Relaxer} for clean data. For each leg of a route it finds the shortest path without a
 * fault. It relaxes each promising start, halves the segments where chords sag, and tries again for
 * a leg that fails.
 */
final class MultiStartSearch implements Relaxer<LandmarkRoute, DiscretePath> {
  /**
   * The most starts for one pair: its shortest route, and two that go other ways. Each costs a
   * solve.
   */
  private static final int ROUTES = 3;

  /**
   * A second try takes routes that are this many times the graph's own error longer, since the
   * shortest ones have failed.
   */
  private static final double SECOND_SLACK = 10;

  /**
   * On noisy data, a second try keeps this many sigma closer to the landmarks, so that it does not
   * drift into a neck between two clumps again.
   */
  private static final double NARROWING = 1.25;

  /** The patches are not accurate enough for a tighter tolerance than this. */
  private static final double PATCH_TOLERANCE = 1e-5;

  /**
   * Ends closer than so many times the precision are joined by their chord. The manifold is flat on
   * this scale, and its rounding errors would dominate the energy's gradient.
   */
  private static final double STRAIGHT = 3;

  /** The same where only the length is wanted, whose error is of higher order than the nodes'. */
  private static final double STRAIGHT_FOR_LENGTH = 5;

  /** Where no nodes are shown, segments need not be shorter than so many sigma. */
  private static final double SHORT_SEGMENT = 2;

  /**
   * How much longer an alternative route may be on patches of more than two dimensions, in units of
   * the graph's own error. Routes zigzag more there, and on patches one more route costs little.
   */
  private static final double PATCH_SLACK = 2;

  /**
   * A node that moved fewer sigma than this is still near its route, so it is not tested against
   * the landmarks.
   */
  private static final double FAR_MOVE = 2;

  private final LandmarkRouter router;
  private final Thresholds thresholds;
  private final DiscreteEnergy pathEnergy;
  private final InitialPaths starts;
  private final Manifold manifold;
  private final LandmarkBalls landmarkBalls;
  private final SupportBoundary firstBoundary;
  private final SupportBoundary secondBoundary;
  private final int segments;

  /** Whether only lengths are wanted on smooth data, so that fewer segments will do. */
  private final boolean isLengthOnly;

  /** Makes the patches on the first call of {@link #run}; null after that, or if there are none. */
  private @Nullable Supplier<@Nullable QuadraticPatches> patching;

  private @Nullable QuadraticPatches fittedPatches;

  private record Attempt(PathProblem problem, LagrangianIteration path, PathNode[] start) {}

  MultiStartSearch(
      ModelContents contents,
      LandmarkRouter router,
      Metric metric,
      DifferenceStep differenceStep,
      SolverOptions options) {
    this.router = router;
    thresholds = Thresholds.of(contents, options);
    segments = options.solvedSegments(options.segmentsOr(contents.segments()));
    boolean isEuclidean = metric.equals(Metric.euclidean());
    pathEnergy =
        isEuclidean
            ? new EuclideanEnergy()
            : new MetricEnergy(
                new PathEnergy(metric, contents.normalisation(), differenceStep),
                options.tolerance());
    // Noisy data allows no shortcuts, nor does a decoder that rounds its images.
    boolean isNoisy = contents.calibration().isNoisy(thresholds.sigma());
    boolean isSmooth = !isNoisy && !differenceStep.isCoarse();
    isLengthOnly = isSmooth && !options.showsNodes() && isEuclidean;
    starts = new InitialPaths(contents, thresholds);
    manifold = contents.manifold();
    patching =
        isSmooth && thresholds.tolerance() >= PATCH_TOLERANCE
            ? () -> QuadraticPatches.of(contents, router, metric, starts.frames, thresholds)
            : null;
    LandmarkGraph graph = contents.graph();
    landmarkBalls =
        new LandmarkBalls(graph.points(), graph.reach(), thresholds.sigma(), graph.emptyBalls());
    // The landmarks' balls cost a search at every node, and a path on thin data seldom leaves them.
    firstBoundary = isNoisy ? landmarkBalls : graph.emptyBalls();
    secondBoundary = isNoisy ? landmarkBalls.narrowed(NARROWING) : landmarkBalls;
  }

  @Override
  public List<DiscretePath> relax(List<LandmarkRoute> routes) {
    List<PathProblem> legs = new ArrayList<>();
    routes.forEach(route -> legs.addAll(route.legs()));
    run(legs);
    return routes.stream().map(LandmarkRoute::path).toList();
  }

  /** Gives each problem its path: a chord, a path on the patches, or one of two full tries. */
  private void run(List<PathProblem> problems) {
    List<PathProblem> open = new ArrayList<>();
    for (PathProblem problem : problems) {

      if (Vectors.distance(problem.from().position(), problem.to().position())
          <= (isLengthOnly ? STRAIGHT_FOR_LENGTH : STRAIGHT) * thresholds.precision()) {
        problem.settleOnChord();
      } else {
        open.add(problem);
      }
    }
    double shortEnough = isLengthOnly ? SHORT_SEGMENT * thresholds.sigma() : 0;
    QuadraticPatches patches = fittedPatches();

    double firstSlack = patches != null && patches.rank() > 2 ? PATCH_SLACK : 1;
    Function<PathProblem, List<InitialPath>> usual =
        problem -> initialPaths(problem, firstSlack, segments, shortEnough);
    if (patches != null) {
      open = new PatchSearch(patches, manifold, thresholds).run(open, usual);
    }
    relaxRoutes(open, firstBoundary, usual);
    open.removeIf(PathProblem::isSolved);
    int finer = segments > Thresholds.FINEST ? segments : 2 * segments;
    relaxRoutes(open, secondBoundary, problem -> initialPaths(problem, SECOND_SLACK, finer, 0));
  }

  private synchronized @Nullable QuadraticPatches fittedPatches() {
    if (patching != null) {
      fittedPatches = patching.get();
      patching = null;
    }
    return fittedPatches;
  }

  private List<InitialPath> initialPaths(
      PathProblem problem, double slack, int usual, double shortEnough) {
    List<InitialPath> initialPaths = new ArrayList<>();
    for (int[] route :
        router.routes(problem.from().entrance(), problem.to().entrance(), slack, ROUTES)) {
      initialPaths.add(starts.along(problem, route, usual, shortEnough));
    }
    return initialPaths;
  }

  private void relaxRoutes(
      List<PathProblem> problems,
      SupportBoundary boundary,
      Function<PathProblem, List<InitialPath>> startsOf) {
    BatchRelaxation relaxation = new BatchRelaxation(manifold, boundary, thresholds);
    ChordCheck check = new ChordCheck(manifold, boundary, thresholds);
    List<Attempt> attempts = new ArrayList<>();
    for (PathProblem problem : problems) {
      for (InitialPath initial : startsOf.apply(problem)) {
        attempts.add(attempt(problem, starts.nodes(initial)));
      }
    }
    while (!attempts.isEmpty()) {
      List<LagrangianIteration> paths = attempts.stream().map(Attempt::path).toList();
      relaxation.run(paths);
      List<Finding> findings = check.inspect(paths);
      List<Attempt> finer = new ArrayList<>();
      for (int i = 0; i < attempts.size(); i++) {
        Attempt attempt = attempts.get(i);
        PathProblem problem = attempt.problem;
        problem.addIterations(attempt.path.iterations());
        PathNode[] nodes = attempt.path.nodes();
        double squaredLength = attempt.path.squaredLength();
        // Finer segments only make a path longer, so one that is already beaten is dropped.
        if (!Double.isFinite(squaredLength) || problem.isSolvedWithin(squaredLength)) {
          continue;
        }
        if (findings.get(i).isCoarse() && 2 * (nodes.length - 1) <= Thresholds.FINEST) {
          finer.add(attempt(problem, PathNode.halved(nodes)));
        } else {
          problem.offer(
              Arrays.stream(nodes).map(PathNode::position).toArray(double[][]::new),
              squaredLength,
              attempt.path.violation(),
              fault(attempt, findings.get(i)));
        }
      }
      attempts = finer;
    }
  }

  private Attempt attempt(PathProblem problem, PathNode[] start) {
    return new Attempt(problem, new LagrangianIteration(start, thresholds, pathEnergy), start);
  }

  private @Nullable String fault(Attempt attempt, Finding finding) {
    if (!finding.isOnData() || hasStrayed(attempt)) {
      return DiscretePath.OFF_THE_DATA;
    }
    return attempt.path.isSettled() ? null : DiscretePath.unsettled(thresholds.maxIterations());
  }

  /**
   * Whether a node has left the landmarks' balls. The residual cannot tell, since a network's
   * output can vanish far from any data.
   */
  private boolean hasStrayed(Attempt attempt) {
    PathNode[] nodes = attempt.path.nodes();
    for (int k = 1; k + 1 < nodes.length; k++) {
      if (Vectors.distance(nodes[k].position(), attempt.start[k].position())
              > FAR_MOVE * thresholds.sigma()
          && landmarkBalls.depth(nodes[k].position()).value() > thresholds.sigma()) {
        return true;
      }
    }
    return false;
  }
}
