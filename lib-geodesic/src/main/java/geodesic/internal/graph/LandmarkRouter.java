package geodesic.internal.graph;

import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.graph.ShortestPathTrees.Tree;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.NeighbourTree;
import geodesic.internal.neighbours.PointIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the routes over the landmarks from which a geodesic may start. Safe for many threads.
 *
 * <p>The start decides which of several geodesics is found, and the graph's lengths are a few
 * percent off. So beside the shortest route it offers those that are nearly as short and go another
 * way: each is the shortest route through one halfway landmark.
 *
 * <p>The trees of routes are too large for the processor's cache. So they number the landmarks by
 * place, in an order that keeps near ones together.
 */
public final class LandmarkRouter {
  /** The landmarks through which a point may enter, so that one of them lies on its way. */
  private static final int ENTRANCES = 5;

  /** In spacings of the landmarks: a shorter route has no room for another way. */
  private static final double SHORT_ROUTE = 6;

  /**
   * The graph's own error in a route's length is this share of it, from the zigzag of its links.
   */
  private static final double RELATIVE_ERROR = 0.01;

  /** In spacings: the part of that error that comes from entering and leaving the graph. */
  private static final double END_ERROR = 0.4;

  /**
   * In spacings: a landmark is halfway if its distances from the ends differ by no more, so that
   * every route has one.
   */
  private static final double HALFWAY_BAND = 2;

  /** That band widens by this share of the length, as the errors do. */
  private static final double HALFWAY_SHARE = 0.03;

  /** In spacings: a landmark nearer than this to a known route leads to the same geodesic. */
  private static final double LEAST_OFFSET = 2;

  /**
   * Another way must beat a mere step aside by this share of the allowed excess, so that the
   * graph's error does not pass for one.
   */
  private static final double DETOUR_MARGIN = 0.25;

  private final LandmarkGraph graph;
  private final PointIndex index;
  private final int[] landmarkAt;
  private final int[] placeOf;
  private final ShortestPathTrees paths;
  private final int[] pieces;

  /** At each landmark, the weight of a unit of length. */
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
    index = new PointIndex(graph.points());
    pieces = graph.pieces();
    int size = graph.points().length;
    landmarkAt = new NeighbourTree(graph.points(), IntStream.range(0, size).toArray()).order();
    placeOf = new int[size];
    for (int place = 0; place < size; place++) {
      placeOf[landmarkAt[place]] = place;
    }
    List<Edge> placed = new ArrayList<>();
    for (Edge link : links) {
      placed.add(new Edge(placeOf[link.from()], placeOf[link.to()], link.length()));
    }
    paths = new ShortestPathTrees(size, placed);
    rates = new double[size];
    for (int i = 0; i < size; i++) {
      double weight = 0;
      double length = 0;
      int[] others = paths.neighbours(placeOf[i]);
      for (int n = 0; n < others.length; n++) {
        weight += paths.weights(placeOf[i])[n];
        length += Vectors.distance(graph.points()[i], graph.points()[landmarkAt[others[n]]]);
      }
      rates[i] = length > 0 ? weight / length : 1;
    }
  }

  /** The landmarks that one is linked to. */
  public int[] neighbours(int landmark) {
    return Arrays.stream(paths.neighbours(placeOf[landmark])).map(n -> landmarkAt[n]).toArray();
  }

  /** Whether two landmarks lie in one piece of the data. */
  public boolean joins(int a, int b) {
    return pieces[a] == pieces[b];
  }

  /** A point's ways in: its nearest landmark, and the next nearest that are linked to that one. */
  public Entrance enter(double[] point) {
    int[] near = index.nearest(point, ENTRANCES);
    int count = 1;
    for (int i = 1; i < near.length; i++) {
      for (int neighbour : paths.neighbours(placeOf[near[0]])) {
        if (neighbour == placeOf[near[i]] && joins(near[i], near[0])) {
          near[count++] = near[i];
          break;
        }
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
        addDetours(routes, start, new RoutesFrom(to), shortest, allowance, step, most);
      }
    }
    return routes;
  }

  private void addDetours(
      List<int[]> routes,
      RoutesFrom from,
      RoutesFrom to,
      double shortest,
      double allowance,
      double step,
      int most) {
    double roughLimit = from.distances[0][placeOf[to.entrance.nearest()]] + allowance + step;
    double band = HALFWAY_BAND * step + HALFWAY_SHARE * shortest;
    int[] halfway = from.tree(0).halfwayTo(to.tree(0), (float) roughLimit, (float) band);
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
   * The distance from a point to the line through a route's landmarks; 0 if it is under a floor.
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

    /** Without a branch, so that the rows' cache misses overlap. */
    double cost(int landmark) {
      double least = Double.POSITIVE_INFINITY;
      for (int way = 0; way < distances.length; way++) {
        least = Math.min(least, entrance.costs[way] + distances[way][placeOf[landmark]]);
      }
      return least;
    }

    /** The landmarks of the route to one that it reaches. */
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
      for (int at = end; count > 0; at = towardsRoot[at]) {
        route[--count] = landmarkAt[at];
      }
      return route;
    }
  }

  /** One walk, and then another backwards from the landmark at which both end. */
  private static int[] join(int[] there, int[] back) {
    int[] route = Arrays.copyOf(there, there.length + back.length - 1);
    for (int i = 0; i < back.length - 1; i++) {
      route[route.length - 1 - i] = back[i];
    }
    return route;
  }
}
