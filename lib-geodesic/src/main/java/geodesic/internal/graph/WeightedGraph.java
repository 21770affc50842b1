package geodesic.internal.graph;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link NeighbourGraph} with a metric's weights. Safe for many threads.
 *
 * <p>Every weight is a whole multiple of one small power of two, so that sums are exact. A distance
 * then has the same bits from either end, and in a search for one pair as in one for a whole row.
 */
public final class WeightedGraph {
  /**
   * The unit of the weights is this many bits below the most expensive step. That leaves 17 of a
   * double's bits for sums.
   */
  private static final int DIGITS = 36;

  /** Building a {@link ContractionHierarchy} costs about as much as so many full searches. */
  private static final int SEARCHES_BEFORE_CONTRACTION = 100;

  /** A search of the whole graph costs about as much as so many routes without bounds. */
  private static final int ROUTES_PER_FULL_SEARCH = 10;

  private final Adjacency links;
  private final LinkCosts costs;
  private final double[] weights;
  private final double unit;
  private final double costliestStep;
  private final double gapPenalty;
  private final SearchPool searches;
  private final AtomicLong fullSearches = new AtomicLong();
  private final AtomicLong routes = new AtomicLong();
  private volatile @Nullable ContractionHierarchy hierarchy;
  private volatile @Nullable TriangleBounds bounds;

  /**
   * Weighs a graph.
   *
   * @param longestEntry the longest step, in normalised coordinates, by which a new point may enter
   *     the graph where it is dense
   */
  public WeightedGraph(NeighbourGraph graph, LinkCosts costs, double longestEntry) {
    links = graph.adjacency();
    this.costs = costs;
    double[] plain = Floats.widened(costs.links());
    int[] bridges = links.graph.bothWays(graph.bridges()).toArray();
    double[] inPieces = plain.clone();
    for (int link : bridges) {
      inPieces[link] = 0;
    }
    double usualRate = Scalars.quantile(Floats.widened(costs.rates()), 0.5);
    costliestStep =
        Math.max(
            Arrays.stream(inPieces).max().orElseThrow(),
            Math.max(Float.MIN_NORMAL, usualRate * Math.pow(longestEntry, costs.power())));
    unit = Math.scalb(1.0, Math.getExponent(costliestStep) - DIGITS);
    weights = Arrays.stream(plain).map(this::rounded).toArray();
    searches = new SearchPool(this::newSearch);
    gapPenalty = bridges.length == 0 ? 0 : raiseBridges(bridges, plain);
  }

  private Dijkstra newSearch() {
    return new Dijkstra(links.graph, weights);
  }

  /** Adds the penalty to the bridges' weights, and returns it. */
  private double raiseBridges(int[] bridges, double[] costs) {
    for (int link : bridges) {
      weights[link] = Double.POSITIVE_INFINITY;
    }
    double exact = BridgePenalty.of(newSearch(), links.pieces(), costliestStep).value();
    BridgePenalty penalty = new BridgePenalty(rounded(exact));
    for (int link : bridges) {
      weights[link] = penalty.raise(rounded(costs[link]));
    }
    return penalty.value();
  }

  private double rounded(double cost) {
    return Math.max(1, Math.rint(cost / unit)) * unit;
  }

  /** Sums of weights up to this are not rounded. */
  public double largestExactSum() {
    return unit * 0x1p52;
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
    return length == 0 ? 0 : rounded(Math.min(costliestStep, cost));
  }

  /** The weights of the links from a new point to its nearest samples. */
  public double[] entries(Nearest near) {
    if (costs.sketches().length > 0) {
      return Arrays.stream(DiffusionCosts.entries(links, costs.sketches(), near))
          .map(cost -> rounded(Math.min(costliestStep, cost)))
          .toArray();
    }
    return IntStream.range(0, near.size())
        .mapToDouble(rank -> step(near.distance(rank), near.point(rank), near.point(0)))
        .toArray();
  }

  /**
   * The distance to every sample from the nearest of some sources, each with an initial distance.
   * Distances beyond the bound may be overestimates.
   */
  public double[] distancesFrom(int[] samples, double[] atStart, double bound) {
    if (bound == Double.POSITIVE_INFINITY
        && fullSearches.incrementAndGet() == SEARCHES_BEFORE_CONTRACTION) {
      // Other threads go on with plain searches meanwhile, which give the same bits.
      hierarchy = new ContractionHierarchy(links.graph, weights);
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

  /** Runs some work with a search that no other thread is using. */
  public <T> T search(Function<Dijkstra, T> work) {
    return searches.lend(work);
  }

  /**
   * Counts a route, and returns the bounds that guide its search. They are null until the routes
   * have cost about as much as building them does. Other threads go on without them meanwhile.
   */
  public @Nullable TriangleBounds boundsForOneMoreRoute() {
    long due = (long) ROUTES_PER_FULL_SEARCH * TriangleBounds.anchors(links.size());
    if (bounds == null && routes.incrementAndGet() == due) {
      bounds = new TriangleBounds(links.graph, weights, links.pieces(), unit);
    }
    return bounds;
  }
}
