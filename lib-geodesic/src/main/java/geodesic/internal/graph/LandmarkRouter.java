package geodesic.internal.graph;

import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.graph.ShortestPathTrees.Tree;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the routes over the landmarks from which a geodesic may start. Safe for many threads.
 *
 * <p>The start decides which of several geodesics is found, and the graph's lengths are a few
 * percent off. So beside the shortest route it offers those that are nearly as short and go another
 * way. Each of those is the shortest route through one halfway landmark, as in the via-node method
 * for alternative routes.
 *
 * <p>The shortest-path trees are too large for the processor's cache. So they number the landmarks
 * by their <i>place</i> in a {@link SpatialOrder}, which keeps near ones together in memory.
 */
public final class LandmarkRouter {
  /** The landmarks through which a point may enter, so that one of them lies on its way. */
  private static final int ENTRANCES = 5;

  /** A route of fewer landmark spacings than this is too short to have an alternative. */
  private static final double SHORT_ROUTE = 6;

  /** The zigzag of the links puts a route's length off by about this share. */
  private static final double RELATIVE_ERROR = 0.01;

  /** Entering and leaving the graph adds an error of about so many spacings. */
  private static final double END_ERROR = 0.4;

  /**
   * A landmark is halfway if its distances from the two ends differ by at most so many spacings.
   * Every route then has one.
   */
  private static final double HALFWAY_BAND = 2;

  /** That band widens by this share of the route's length, as the errors do. */
  private static final double HALFWAY_SHARE = 0.03;

  /** A landmark within so many spacings of a known route would lead to the same geodesic. */
  private static final double LEAST_OFFSET = 2;

  /**
   * An alternative must be shorter than a mere step aside by this share of the allowed excess
   * length, so that the graph's error is not mistaken for one.
   */
  private static final double DETOUR_MARGIN = 0.25;

  private final LandmarkGraph graph;
  private final List<Edge> links;
  private final PointIndex index;
  private final int[] landmarkAt;
  private final int[] placeOf;
  private final ShortestPathTrees paths;
  private final int[] pieces;

  /** For each landmark, the mean weight of its links per unit of Euclidean length. */
  private final double[] rates;

  /** The landmarks through which a point enters the graph, nearest first, and what each costs. */
  public record Entrance(int[] landmarks, double[] costs) {
    /** The nearest landmark. */
    public int nearest() {
      return landmarks[0];
    }
  }

  /** Routes over some of a graph's links, whose lengths are their weights. */
  public LandmarkRouter(LandmarkGraph graph, List<Edge> links) {
    this.graph = graph;
    this.links = links;
    index = new PointIndex(graph.points());
    pieces = graph.pieces();
    int size = graph.points().length;
    SpatialOrder order = SpatialOrder.of(graph.points());
    landmarkAt = order.points();
    placeOf = order.places();
    List<Edge> placed = new ArrayList<>();
    for (Edge link : links) {
      placed.add(new Edge(placeOf[link.from()], placeOf[link.to()], link.length()));
    }
    paths = new ShortestPathTrees(size, placed);
    rates = new double[size];
    for (int i = 0; i < size; i++) {
      double weight = 0;
      double length = 0;
      Graph linked = paths.graph();
      for (int link = linked.start(placeOf[i]); link < linked.end(placeOf[i]); link++) {
        weight += paths.weight(link);
        length +=
            Vectors.distance(graph.points()[i], graph.points()[landmarkAt[linked.target(link)]]);
      }
      rates[i] = length > 0 ? weight / length : 1;
    }
  }

  /**
   * For each landmark, those that it is linked to, the last link first. A search that stops at the
   * first suitable neighbour depends on this order.
   */
  public int[][] neighbours() {
    int[] unfilled = Arrays.stream(placeOf).map(paths.graph()::degree).toArray();
    int[][] neighbours = Arrays.stream(unfilled).mapToObj(int[]::new).toArray(int[][]::new);
    for (Edge link : links) {
      unfilled[link.from()]--;
      unfilled[link.to()]--;
      neighbours[link.from()][unfilled[link.from()]] = link.to();
      neighbours[link.to()][unfilled[link.to()]] = link.from();
    }
    return neighbours;
  }

  /** A number that a landmark shares with all those in its piece of the data. */
  public int piece(int landmark) {
    return pieces[landmark];
  }

  /** A landmark's normalised coordinates. */
  public double[] position(int landmark) {
    return graph.points()[landmark];
  }

  /**
   * Where a point enters the graph: at its nearest landmark, and at the next nearest that are
   * linked to that one.
   */
  public Entrance enter(double[] point) {
    int[] near = index.nearest(point, ENTRANCES);
    int count = 1;
    for (int i = 1; i < near.length; i++) {
      if (paths.graph().areLinked(placeOf[near[0]], placeOf[near[i]])
          && pieces[near[i]] == pieces[near[0]]) {
        near[count++] = near[i];
      }
    }
    double[] costs = new double[count];
    Arrays.setAll(costs, i -> rates[near[0]] * Vectors.distance(point, graph.points()[near[i]]));
    return new Entrance(Arrays.copyOf(near, count), costs);
  }

  /**
   * The shortest route and then the others, each as its landmarks; none if the ends are apart.
   *
   * @param slack how much longer another route may be, in units of the graph's own error
   */
  public List<int[]> routes(Entrance from, Entrance to, double slack, int most) {
    RoutesFrom start = new RoutesFrom(from);
    int exit = -1;
    double shortest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < to.landmarks.length; i++) {
      double length = start.cost(to.landmarks[i]) + to.costs[i];
      if (length < shortest) {
        shortest = length;
        exit = to.landmarks[i];
      }
    }
    List<int[]> routes = new ArrayList<>();
    if (exit >= 0) {
      routes.add(start.walk(exit));
      double step = graph.spacing() * (rates[from.nearest()] + rates[to.nearest()]) / 2;
      if (most > 1 && shortest > SHORT_ROUTE * step) {
        double allowance = slack * (RELATIVE_ERROR * shortest + END_ERROR * step);
        RouteScale scale = new RouteScale(shortest, allowance, step);
        addDetours(routes, start, new RoutesFrom(to), scale, most);
      }
    }
    return routes;
  }

  /**
   * The lengths by which one pair's alternative routes are judged, all as weights.
   *
   * @param shortest the length of the shortest route
   * @param allowance how much longer an alternative may be
   * @param step the landmarks' spacing near the ends
   */
  private record RouteScale(double shortest, double allowance, double step) {}

  /** Adds the shortest routes through halfway landmarks that lie away from all known routes. */
  private void addDetours(
      List<int[]> routes, RoutesFrom from, RoutesFrom to, RouteScale scale, int most) {
    double shortest = scale.shortest;
    double allowance = scale.allowance;
    double step = scale.step;
    double limit = from.distances[0][placeOf[to.entrance.nearest()]] + allowance + step;
    double band = HALFWAY_BAND * step + HALFWAY_SHARE * shortest;
    int[] halfway = from.tree(0).halfwayTo(to.tree(0), (float) limit, (float) band);
    int count = halfway.length;
    for (int n = 0; n < count; n++) {
      halfway[n] = landmarkAt[halfway[n]];
    }
    while (routes.size() < most) {
      int[] last = routes.get(routes.size() - 1);
      int best = -1;
      double leastExcess = allowance;
      int apart = 0;
      for (int n = 0; n < count; n++) {
        int v = halfway[n];
        double offset =
            rates[v] * distanceTo(last, graph.points()[v], LEAST_OFFSET * step / rates[v]);
        if (offset < LEAST_OFFSET * step) {
          continue;
        }
        double excess = from.cost(v) + to.cost(v) - shortest;
        // On flat ground, stepping aside costs 2 * offset^2 / length. Much less means another way.
        if (excess + DETOUR_MARGIN * allowance < offset * offset / shortest) {
          halfway[apart++] = v;
          if (excess < leastExcess) {
            leastExcess = excess;
            best = v;
          }
        }
      }
      if (best < 0) {
        return;
      }
      routes.add(join(from.walk(best), to.walk(best)));
      count = apart;
    }
  }

  /**
   * The distance from a point to the polyline through a route's landmarks. Under a floor, it may be
   * given as 0.
   */
  private double distanceTo(int[] route, double[] point, double floor) {
    if (Vectors.squaredDistance(point, graph.points()[route[route.length / 2]]) < floor * floor) {
      return 0;
    }
    double least = Vectors.squaredDistance(point, graph.points()[route[0]]);
    double before = least;
    for (int i = 1; i < route.length; i++) {
      double after = Vectors.squaredDistance(point, graph.points()[route[i]]);
      double piece =
          Vectors.squaredDistance(graph.points()[route[i - 1]], graph.points()[route[i]]);
      least = Math.min(least, Vectors.squaredDistanceToChord(before, after, piece));
      before = after;
    }
    return Math.sqrt(least);
  }

  /** The shortest routes from one entrance to every landmark. */
  private final class RoutesFrom {
    private final Entrance entrance;
    private final float[][] distances;

    RoutesFrom(Entrance entrance) {
      this.entrance = entrance;
      distances = new float[entrance.landmarks.length][];
      for (int way = 0; way < distances.length; way++) {
        distances[way] = tree(way).distances();
      }
    }

    Tree tree(int way) {
      return paths.from(placeOf[entrance.landmarks[way]]);
    }

    /**
     * The distance to a landmark. The loop has no branch, so that the cache misses of its rows
     * overlap.
     */
    double cost(int landmark) {
      double least = Double.POSITIVE_INFINITY;
      for (int way = 0; way < distances.length; way++) {
        least = Math.min(least, entrance.costs[way] + distances[way][placeOf[landmark]]);
      }
      return least;
    }

    /** The landmarks on the shortest route to one that can be reached. */
    int[] walk(int landmark) {
      double least = cost(landmark);
      int end = placeOf[landmark];
      int way = 0;
      while (entrance.costs[way] + distances[way][end] > least) {
        way++;
      }
      int root = placeOf[entrance.landmarks[way]];
      short[] towardsRoot = tree(way).towardsRoot();
      int count = 1;
      for (int at = end; at != root; at = towardsRoot[at]) {
        count++;
      }
      int[] route = new int[count];
      int at = end;
      for (int n = count - 1; n >= 0; n--) {
        route[n] = landmarkAt[at];
        at = towardsRoot[at];
      }
      return route;
    }
  }

  /** Joins two routes that end at the same landmark, with the second one reversed. */
  private static int[] join(int[] there, int[] back) {
    int[] route = Arrays.copyOf(there, there.length + back.length - 1);
    for (int i = 0; i < back.length - 1; i++) {
      route[route.length - 1 - i] = back[i];
    }
    return route;
  }
}
