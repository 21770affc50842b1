package geodesic.solver;

import geodesic.internal.graph.Fence;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.Router;
import geodesic.internal.graph.Walls;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.manifold.Manifold;
import geodesic.metric.Metric;
import geodesic.solver.Inspection.Finding;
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
final class Search {
  private static final int ROUTES = 3;

  private static final double SECOND_SLACK = 10;
  static final int FINEST = 256;

  /** On rough data, a second try keeps this many sigma closer to the landmarks. */
  private static final double NARROWING = 1.25;

  /** Patches cannot give a path more finely than this tolerance asks. */
  private static final double QUILT_TOLERANCE = 1e-5;

  private final Router router;
  private final Limits limits;
  private final Springs springs;
  private final Starts starts;
  private final Manifold manifold;
  private final Fence fence;
  private final Walls firstWalls;
  private final Walls secondWalls;
  private final int segments;
  private final boolean isThrifty;

  /** Makes the patches on the first call of {@link #run}; null after that, or if there are none. */
  private @Nullable Supplier<@Nullable Quilt> patching;

  private @Nullable Quilt quilt;

  /** Two ends, and the best that has been found between them. */
  static final class Leg {
    private final End from;
    private final End to;
    private double[][] positions;
    private double squaredLength = Double.POSITIVE_INFINITY;
    private double violation;
    private int iterations;
    private @Nullable String fault = "the metric or the manifold gave a value that is not finite";

    Leg(End from, End to) {
      this.from = from;
      this.to = to;
      positions = new double[][] {from.position(), to.position()};
    }

    End from() {
      return from;
    }

    End to() {
      return to;
    }

    /** Takes a sound curve. */
    void settle(double[][] nodes, double worstViolation, int steps) {
      positions = nodes;
      violation = worstViolation;
      iterations = steps;
      fault = null;
    }

    Curve curve() {
      return new Curve(positions, violation, iterations, fault);
    }
  }

  private record Attempt(Leg leg, Chain chain, Node[] start) {}

  /**
   * Prepares to search.
   *
   * @param isSmooth whether the data is thin, and the decoder does not round
   * @param showsNodes if not, a short path on smooth data gets only the segments that it needs
   */
  Search(
      ModelContents contents,
      Router router,
      Metric metric,
      Springs springs,
      Limits limits,
      int shownSegments,
      boolean isSmooth,
      boolean showsNodes) {
    isThrifty = isSmooth && !showsNodes && metric.equals(Metric.euclidean());
    this.router = router;
    this.springs = springs;
    this.limits = limits;
    starts = new Starts(contents, limits);
    manifold = contents.manifold();
    patching =
        isSmooth && limits.tolerance() >= QUILT_TOLERANCE
            ? () -> Quilt.of(contents, router, metric, starts.frames, limits)
            : null;
    LandmarkGraph graph = contents.graph();
    fence = new Fence(graph.points(), graph.reach(), limits.sigma(), graph.voids());
    // The fence costs a search at every node, and a path on clean data seldom meets it.
    boolean rough = contents.calibration().isRough(limits.sigma());
    firstWalls = rough ? fence : graph.voids();
    secondWalls = rough ? fence.narrowed(NARROWING) : fence;
    segments =
        shownSegments * ((ModelContents.FEWEST_SEGMENTS + shownSegments - 1) / shownSegments);
  }

  /** Gives each leg its curve. */
  void run(List<Leg> legs) {
    List<Leg> open = new ArrayList<>();
    for (Leg leg : legs) {
      // The manifold is flat on this scale, and its rounding would drown the springs' forces.
      if (Vectors.distance(leg.from.position(), leg.to.position())
          <= (isThrifty ? 5 : 3) * limits.precision()) {
        leg.fault = null;
      } else {
        open.add(leg);
      }
    }
    double shortEnough = isThrifty ? 2 * limits.sigma() : 0;
    Quilt patches = quilt();
    // Routes zigzag more beyond two dimensions, and on patches one more route costs little.
    double firstSlack = patches != null && patches.rank > 2 ? 2 : 1;
    Function<Leg, List<Starts.Layout>> usual =
        leg -> layouts(leg, firstSlack, segments, shortEnough);
    if (patches != null) {
      open = new QuickSearch(patches, manifold, limits).run(open, usual);
    }
    relaxRoutes(open, firstWalls, usual);
    open.removeIf(leg -> leg.fault == null);
    int finer = segments > FINEST ? segments : 2 * segments;
    relaxRoutes(open, secondWalls, leg -> layouts(leg, SECOND_SLACK, finer, 0));
  }

  private synchronized @Nullable Quilt quilt() {
    if (patching != null) {
      quilt = patching.get();
      patching = null;
    }
    return quilt;
  }

  private List<Starts.Layout> layouts(Leg leg, double slack, int usual, double shortEnough) {
    List<Starts.Layout> layouts = new ArrayList<>();
    for (int[] route : router.routes(leg.from.entrance(), leg.to.entrance(), slack, ROUTES)) {
      layouts.add(starts.along(leg.from, route, leg.to, usual, shortEnough, FINEST));
    }
    return layouts;
  }

  private void relaxRoutes(
      List<Leg> legs, Walls walls, Function<Leg, List<Starts.Layout>> startsOf) {
    Relaxation relaxation = new Relaxation(manifold, walls, limits);
    Inspection inspection = new Inspection(manifold, walls, limits);
    List<Attempt> attempts = new ArrayList<>();
    for (Leg leg : legs) {
      for (Starts.Layout layout : startsOf.apply(leg)) {
        attempts.add(attempt(leg, starts.nodes(layout)));
      }
    }
    while (!attempts.isEmpty()) {
      List<Chain> chains = attempts.stream().map(Attempt::chain).toList();
      relaxation.run(chains);
      List<Finding> findings = inspection.inspect(chains);
      List<Attempt> finer = new ArrayList<>();
      for (int i = 0; i < attempts.size(); i++) {
        Attempt attempt = attempts.get(i);
        Leg leg = attempt.leg;
        leg.iterations += attempt.chain.iterations();
        Node[] nodes = attempt.chain.nodes();
        double squaredLength = attempt.chain.squaredLength();
        // Finer segments only make a path longer, so one that is already beaten is dropped.
        if (!Double.isFinite(squaredLength)
            || (leg.fault == null && squaredLength >= leg.squaredLength)) {
          continue;
        }
        if (findings.get(i).isCoarse() && 2 * (nodes.length - 1) <= FINEST) {
          finer.add(attempt(leg, Starts.halved(nodes)));
        } else {
          keepIfBetter(attempt, fault(attempt, findings.get(i)));
        }
      }
      attempts = finer;
    }
  }

  private Attempt attempt(Leg leg, Node[] start) {
    return new Attempt(leg, new Chain(start, limits, springs), start);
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
    Node[] nodes = attempt.chain.nodes();
    for (int k = 1; k + 1 < nodes.length; k++) {
      if (Vectors.distance(nodes[k].position, attempt.start[k].position) > 2 * limits.sigma()
          && fence.depth(nodes[k].position).value() > limits.sigma()) {
        return true;
      }
    }
    return false;
  }

  private static void keepIfBetter(Attempt attempt, @Nullable String fault) {
    Leg leg = attempt.leg;
    Chain chain = attempt.chain;
    boolean asSound = (fault == null) == (leg.fault == null);
    if (asSound ? chain.squaredLength() < leg.squaredLength : fault == null) {
      leg.positions = Arrays.stream(chain.nodes()).map(n -> n.position).toArray(double[][]::new);
      leg.squaredLength = chain.squaredLength();
      leg.violation = chain.violation();
      leg.fault = fault;
    }
  }
}
