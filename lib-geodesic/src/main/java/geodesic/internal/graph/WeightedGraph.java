package geodesic.internal.graph;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link NeighbourGraph} with a metric's weights. Safe for many threads.
 *
 * <p>Every weight is a whole multiple of one small power of two, so that sums are exact. A distance
 * then has the same bits from either end, and in a search for one pair as in one for a whole row.
 */
public final class WeightedGraph {
  /** The unit is this many binary digits below the dearest step, which leaves 17 for the sums. */
  private static final int DIGITS = 36;

  /** Preparing the graph costs about as much as so many searches of all of it. */
  private static final int SEARCHES_BEFORE_CONTRACTION = 100;

  private final Adjacency links;
  private final LinkCosts costs;
  private final double[] weights;
  private final double unit;
  private final double dearestStep;
  private final double gapPenalty;
  private final Queue<Dijkstra> idle = new ConcurrentLinkedQueue<>();
  private final AtomicLong fullSearches = new AtomicLong();
  private volatile @Nullable ContractionHierarchy hierarchy;

  /**
   * Weighs a graph.
   *
   * @param longestEntry the longest step in normalised coordinates by which a point enters where it
   *     is dense
   */
  public WeightedGraph(NeighbourGraph graph, LinkCosts costs, double longestEntry) {
    links = graph.adjacency();
    this.costs = costs;
    double[] plain = Floats.widened(costs.links());
    double[] inPieces = plain.clone();
    forEachBridge(graph, link -> inPieces[link] = 0);
    double usualRate = Scalars.quantile(Floats.widened(costs.rates()), 0.5);
    dearestStep =
        Math.max(
            Arrays.stream(inPieces).max().orElseThrow(),
            Math.max(Float.MIN_NORMAL, usualRate * Math.pow(longestEntry, costs.power())));
    unit = Math.scalb(1.0, Math.getExponent(dearestStep) - DIGITS);
    weights = Arrays.stream(plain).map(this::rounded).toArray();
    forEachBridge(graph, link -> weights[link] = Double.POSITIVE_INFINITY);
    // Twice the longest distance that a piece can have, as a path may be longer than its route.
    gapPenalty = graph.bridges().length == 0 ? 0 : rounded(4 * (eccentricity() + dearestStep));
    forEachBridge(
        graph, link -> weights[link] = gapPenalty + rounded(Math.min(plain[link], gapPenalty)));
  }

  private void forEachBridge(NeighbourGraph graph, IntConsumer action) {
    int[] ends = graph.bridges();
    for (int n = 0; n < ends.length; n++) {
      action.accept(links.link(ends[n], ends[n ^ 1]));
    }
  }

  /** The longest distance from the sample that stands for a piece to another of that piece. */
  private double eccentricity() {
    int[] roots = Arrays.stream(links.pieces()).distinct().toArray();
    Dijkstra search = new Dijkstra(links, weights);
    search.start(roots, new double[roots.length]);
    double last = 0;
    while (search.open() > 0) {
      last = search.frontier();
      search.step();
    }
    return last;
  }

  private double rounded(double cost) {
    return Math.max(1, Math.rint(cost / unit)) * unit;
  }

  public Adjacency links() {
    return links;
  }

  /** What each bridge adds to a distance, so that it ranks behind all those within a piece. */
  public double gapPenalty() {
    return gapPenalty;
  }

  /**
   * The weight of a step of some length in normalised coordinates, between places near two samples.
   */
  public double step(double length, int near, int alsoNear) {
    double rate = ((double) costs.rates()[near] + costs.rates()[alsoNear]) / 2;
    double cost = rate * (costs.power() == 1 ? length : Math.pow(length, costs.power()));
    return length == 0 ? 0 : rounded(Math.min(dearestStep, cost));
  }

  /** The weights of the links from a new point to its nearest samples. */
  public double[] entries(Nearest near) {
    if (costs.sketches().length > 0) {
      return Arrays.stream(DiffusionCosts.entries(links, costs.sketches(), near))
          .map(cost -> rounded(Math.min(dearestStep, cost)))
          .toArray();
    }
    return IntStream.range(0, near.size())
        .mapToDouble(rank -> step(near.distance(rank), near.point(rank), near.point(0)))
        .toArray();
  }

  /**
   * The distance to every sample from the nearest of some, each of which starts at a distance.
   * Distances beyond a bound may be too long.
   */
  public double[] distancesFrom(int[] samples, double[] atStart, double bound) {
    if (bound == Double.POSITIVE_INFINITY
        && fullSearches.incrementAndGet() == SEARCHES_BEFORE_CONTRACTION) {
      // Other threads go on with plain searches meanwhile, which give the same bits.
      hierarchy = new ContractionHierarchy(links, weights);
    }
    ContractionHierarchy prepared = hierarchy;
    if (prepared != null && bound == Double.POSITIVE_INFINITY) {
      return prepared.distancesFrom(samples, atStart);
    }
    return search(
        search -> {
          search.start(samples, atStart);
          while (search.open() > 0 && search.frontier() <= bound) {
            search.step();
          }
          return search.distances().clone();
        });
  }

  /** Lends a search to some work. */
  public <T> T search(Function<Dijkstra, T> work) {
    Dijkstra search =
        Objects.requireNonNullElseGet(idle.poll(), () -> new Dijkstra(links, weights));
    T result = work.apply(search);
    idle.add(search);
    return result;
  }
}
