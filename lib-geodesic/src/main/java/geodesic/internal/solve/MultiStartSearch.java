package geodesic.internal.solve;

import geodesic.internal.graph.LandmarkBalls;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.LandmarkRouter;
import geodesic.internal.graph.SupportBoundary;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.InitialPath;
import geodesic.internal.path.PathProblem;
import geodesic.internal.path.Thresholds;
import geodesic.internal.solve.lagrangian.BatchRelaxation;
import geodesic.internal.solve.lagrangian.ChordCheck;
import geodesic.internal.solve.lagrangian.ChordCheck.Finding;
import geodesic.internal.solve.lagrangian.DiscreteEnergy;
import geodesic.internal.solve.lagrangian.LagrangianIteration;
import geodesic.internal.solve.lagrangian.PathNode;
import geodesic.internal.solve.patches.PatchSearch;
import geodesic.internal.solve.patches.QuadraticPatches;
import geodesic.manifold.Manifold;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the shortest sound curve for pairs of ends within one piece of the data. It relaxes each
 * promising route, halves the segments where chords sag, and tries again for a pair that fails.
 */
final class MultiStartSearch {
  private static final int ROUTES = 3;

  private static final double SECOND_SLACK = 10;

  /** On rough data, a second try keeps this many sigma closer to the landmarks. */
  private static final double NARROWING = 1.25;

  /** Patches cannot give a path more finely than this tolerance asks. */
  private static final double QUILT_TOLERANCE = 1e-5;

  private final LandmarkRouter router;
  private final Thresholds limits;
  private final DiscreteEnergy springs;
  private final InitialPaths starts;
  private final Manifold manifold;
  private final LandmarkBalls fence;
  private final SupportBoundary firstWalls;
  private final SupportBoundary secondWalls;
  private final int segments;
  private final boolean isThrifty;

  /** Makes the patches on the first call of {@link #run}; null after that, or if there are none. */
  private @Nullable Supplier<@Nullable QuadraticPatches> patching;

  private @Nullable QuadraticPatches quilt;

  private record Attempt(PathProblem leg, LagrangianIteration chain, PathNode[] start) {}

  /**
   * Prepares to search.
   *
   * @param isSmooth whether the data is thin, and the decoder does not round
   * @param showsNodes if not, a short path on smooth data gets only the segments that it needs
   */
  MultiStartSearch(
      ModelContents contents,
      LandmarkRouter router,
      Metric metric,
      DiscreteEnergy springs,
      Thresholds limits,
      int shownSegments,
      boolean isSmooth,
      boolean showsNodes) {
    isThrifty = isSmooth && !showsNodes && metric.equals(Metric.euclidean());
    this.router = router;
    this.springs = springs;
    this.limits = limits;
    starts = new InitialPaths(contents, limits);
    manifold = contents.manifold();
    patching =
        isSmooth && limits.tolerance() >= QUILT_TOLERANCE
            ? () -> QuadraticPatches.of(contents, router, metric, starts.frames, limits)
            : null;
    LandmarkGraph graph = contents.graph();
    fence = new LandmarkBalls(graph.points(), graph.reach(), limits.sigma(), graph.voids());
    // The fence costs a search at every node, and a path on clean data seldom meets it.
    boolean rough = contents.calibration().isRough(limits.sigma());
    firstWalls = rough ? fence : graph.voids();
    secondWalls = rough ? fence.narrowed(NARROWING) : fence;
    segments =
        shownSegments * ((ModelContents.FEWEST_SEGMENTS + shownSegments - 1) / shownSegments);
  }

  /** Gives each leg its curve. */
  void run(List<PathProblem> legs) {
    List<PathProblem> open = new ArrayList<>();
    for (PathProblem leg : legs) {
      // The manifold is flat on this scale, and its rounding would drown the springs' forces.
      if (Vectors.distance(leg.from().position(), leg.to().position())
          <= (isThrifty ? 5 : 3) * limits.precision()) {
        leg.settleOnChord();
      } else {
        open.add(leg);
      }
    }
    double shortEnough = isThrifty ? 2 * limits.sigma() : 0;
    QuadraticPatches patches = quilt();
    // Routes zigzag more beyond two dimensions, and on patches one more route costs little.
    double firstSlack = patches != null && patches.rank() > 2 ? 2 : 1;
    Function<PathProblem, List<InitialPath>> usual =
        leg -> layouts(leg, firstSlack, segments, shortEnough);
    if (patches != null) {
      open = new PatchSearch(patches, manifold, limits).run(open, usual);
    }
    relaxRoutes(open, firstWalls, usual);
    open.removeIf(PathProblem::isSolved);
    int finer = segments > Thresholds.FINEST ? segments : 2 * segments;
    relaxRoutes(open, secondWalls, leg -> layouts(leg, SECOND_SLACK, finer, 0));
  }

  private synchronized @Nullable QuadraticPatches quilt() {
    if (patching != null) {
      quilt = patching.get();
      patching = null;
    }
    return quilt;
  }

  private List<InitialPath> layouts(PathProblem leg, double slack, int usual, double shortEnough) {
    List<InitialPath> layouts = new ArrayList<>();
    for (int[] route : router.routes(leg.from().entrance(), leg.to().entrance(), slack, ROUTES)) {
      layouts.add(starts.along(leg.from(), route, leg.to(), usual, shortEnough, Thresholds.FINEST));
    }
    return layouts;
  }

  private void relaxRoutes(
      List<PathProblem> legs,
      SupportBoundary walls,
      Function<PathProblem, List<InitialPath>> startsOf) {
    BatchRelaxation relaxation = new BatchRelaxation(manifold, walls, limits);
    ChordCheck inspection = new ChordCheck(manifold, walls, limits);
    List<Attempt> attempts = new ArrayList<>();
    for (PathProblem leg : legs) {
      for (InitialPath layout : startsOf.apply(leg)) {
        attempts.add(attempt(leg, starts.nodes(layout)));
      }
    }
    while (!attempts.isEmpty()) {
      List<LagrangianIteration> chains = attempts.stream().map(Attempt::chain).toList();
      relaxation.run(chains);
      List<Finding> findings = inspection.inspect(chains);
      List<Attempt> finer = new ArrayList<>();
      for (int i = 0; i < attempts.size(); i++) {
        Attempt attempt = attempts.get(i);
        PathProblem leg = attempt.leg;
        leg.addIterations(attempt.chain.iterations());
        PathNode[] nodes = attempt.chain.nodes();
        double squaredLength = attempt.chain.squaredLength();
        // Finer segments only make a path longer, so one that is already beaten is dropped.
        if (!Double.isFinite(squaredLength) || leg.isSolvedWithin(squaredLength)) {
          continue;
        }
        if (findings.get(i).isCoarse() && 2 * (nodes.length - 1) <= Thresholds.FINEST) {
          finer.add(attempt(leg, PathNode.halved(nodes)));
        } else {
          leg.offer(
              Arrays.stream(nodes).map(PathNode::position).toArray(double[][]::new),
              squaredLength,
              attempt.chain.violation(),
              fault(attempt, findings.get(i)));
        }
      }
      attempts = finer;
    }
  }

  private Attempt attempt(PathProblem leg, PathNode[] start) {
    return new Attempt(leg, new LagrangianIteration(start, limits, springs), start);
  }

  private @Nullable String fault(Attempt attempt, Finding finding) {
    if (!finding.isOnData() || hasStrayed(attempt)) {
      return "the path leaves the data";
    }
    return attempt.chain.isSettled()
        ? null
        : "the tolerance was not met in " + limits.maxIterations() + " steps";
  }

  /** A network can vanish far from any data, so a node that moved far is checked against that. */
  private boolean hasStrayed(Attempt attempt) {
    PathNode[] nodes = attempt.chain.nodes();
    for (int k = 1; k + 1 < nodes.length; k++) {
      if (Vectors.distance(nodes[k].position(), attempt.start[k].position()) > 2 * limits.sigma()
          && fence.depth(nodes[k].position()).value() > limits.sigma()) {
        return true;
      }
    }
    return false;
  }
}
