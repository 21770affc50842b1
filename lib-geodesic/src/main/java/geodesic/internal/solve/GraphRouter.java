package geodesic.internal.solve;

import geodesic.internal.graph.Adjacency;
import geodesic.internal.graph.LinkCosts;
import geodesic.internal.graph.WeightedGraph;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.rough.Corner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Shortest routes between users' points over the neighbour graph, under one metric. Safe for many
 * threads.
 */
public final class GraphRouter {

  /** The message of a pair whose route takes a bridge. */
  public static final String BRIDGED =
      "the route bridges a gap in the data, and its length is raised to rank behind all others";

  /**
   * Among finely spaced points, a new one may lie this many times the spacing from its nearest
   * sample.
   */
  private static final double FINE_REACH = 30;

  /**
   * The quantile of the nearest-neighbour distances that counts as that spacing, if it is the
   * larger.
   */
  private static final double NEARLY_ALL = 0.999;

  private final FloatNormalisation normalisation;
  private final float[][] samplePoints;
  private final WeightedGraph graph;
  private final EndpointLocator locator;

  /**
   * The shortest way between two ends.
   *
   * @param stops the samples on it; none if the ends are linked to each other
   * @param distance its weight, with the {@link WeightedGraph#gapPenalty} of each bridge
   */
  public record Route(int[] stops, double distance) {}

  public GraphRouter(Normalisation normalisation, TrainingSamples samples, LinkCosts costs) {
    double reach = reach(normalisation, samples);
    this.normalisation = new FloatNormalisation(normalisation);
    samplePoints = samples.graph().points();
    graph = new WeightedGraph(samples.graph(), costs, reach);
    locator = new EndpointLocator(this.normalisation, samples.graph().index(), graph, reach);
  }

  /**
   * How far a point may lie from its nearest sample. The model's own bound follows sigma, which
   * cannot be as small as the spacing of fine points. Compared with a step of that length, all
   * their links would weigh nothing.
   */
  private static double reach(Normalisation normalisation, TrainingSamples samples) {
    if (!normalisation.isFine()) {
      return samples.reach();
    }
    Adjacency links = samples.graph().adjacency();
    double spacing = Math.max(links.usualSpacing(), links.gap(NEARLY_ALL));
    return Math.min(samples.reach(), FINE_REACH * spacing);
  }

  public FloatNormalisation normalisation() {
    return normalisation;
  }

  public WeightedGraph graph() {
    return graph;
  }

  /** Locates points without caching them. */
  public Endpoint[] locate(double[][] points) {
    return locator.locate(points);
  }

  /** Whether each point is too far from the data to be an end. It is quicker than locating. */
  public boolean[] areFar(double[][] points) {
    return locator.areFar(points);
  }

  /** Gives ends that were located elsewhere their positions back. */
  public Endpoint[] restore(double[][] points, Endpoint[] ends) {
    return locator.restore(points, ends);
  }

  /** Locates finite points that may come again, and caches them. */
  public Endpoint[] recall(double[][] points) {
    return locator.recall(points);
  }

  /** The shortest route between two ends on the data. */
  public Route route(Endpoint from, Endpoint to) {
    return new RouteSearch(graph, from, to, direct(from, to)).find();
  }

  /** The corners of a route, from one end to the other. */
  List<Corner> corners(Endpoint from, Route route, Endpoint to) {
    List<Corner> corners = new ArrayList<>();
    corners.add(new Corner(from.position(), from.samples()[0]));
    for (int stop : route.stops) {
      extend(corners, new Corner(samplePoints[stop], stop));
    }
    extend(corners, new Corner(to.position(), to.samples()[0]));
    return corners;
  }

  /**
   * Adds the next corner, and recursively the samples that lie between it and the last one. A link
   * may skip several samples of a strand, and would otherwise cut across its bend.
   */
  private void extend(List<Corner> corners, Corner next) {
    Corner last = corners.get(corners.size() - 1);
    if (last.sample() != next.sample()) {
      float square = Floats.squaredDistance(last.position(), next.position());
      int middle = graph.links().between(last.sample(), next.sample(), (float) Math.sqrt(square));
      if (middle >= 0
          && Floats.squaredDistance(last.position(), samplePoints[middle])
                  + Floats.squaredDistance(samplePoints[middle], next.position())
              < square) {
        extend(corners, new Corner(samplePoints[middle], middle));
        extend(corners, next);
        return;
      }
    }
    corners.add(next);
  }

  /**
   * The distance between two points, given that of their route. The route has length 0 if they
   * differ by less than their float positions resolve. The step between the points themselves then
   * counts.
   */
  public double distance(double route, Endpoint from, double[] source, double[] target) {
    if (route != 0) {
      return route;
    }
    double length = Vectors.distance(source, target) / normalisation.exact().scale();
    return graph.step(length, from.samples()[0], from.samples()[0]);
  }

  /** How many bridges a route takes. */
  public int gaps(Route route) {
    int[] pieces = graph.links().pieces();
    int gaps = 0;
    for (int n = 1; n < route.stops.length; n++) {
      gaps += pieces[route.stops[n - 1]] == pieces[route.stops[n]] ? 0 : 1;
    }
    return gaps;
  }

  /** The distance from an end on the data to every sample. */
  public double[] distancesFrom(Endpoint from) {
    return distancesFrom(from, Double.POSITIVE_INFINITY);
  }

  /** The same, where distances beyond a bound may be overestimates. */
  public double[] distancesFrom(Endpoint from, double bound) {
    return graph.distancesFrom(from.samples(), from.weights(), bound);
  }

  /** The samples that an end is linked to, and all others within some distance of it. */
  public int[] samplesAround(Endpoint from, double distance) {
    return graph.search(
        search -> {
          IntStream.Builder found = IntStream.builder();
          Arrays.stream(from.samples()).forEach(found);
          search.start(from.samples(), from.weights());
          while (search.open() > 0 && search.frontier() <= distance) {
            found.accept(search.step());
          }
          return found.build().toArray();
        });
  }

  /** The distance that {@link #route} would give, from the {@link #distancesFrom} its first end. */
  public double distance(Endpoint from, double[] toSamples, Endpoint to) {
    double best = direct(from, to);
    for (int n = 0; n < to.samples().length; n++) {
      double through = toSamples[to.samples()[n]] + to.weights()[n];
      best = through < best ? through : best;
    }
    return best;
  }

  /**
   * The weight of the direct link between two new points; infinite if they have none. They have one
   * if they share a sample, and one would be among the other's nearest neighbours.
   */
  private double direct(Endpoint a, Endpoint b) {
    return a.isSample() || b.isSample() || !shareASample(a, b)
        ? Double.POSITIVE_INFINITY
        : directAtSharedSample(a, b);
  }

  /** The same, for ends that are known to share a sample. */
  double directAtSharedSample(Endpoint a, Endpoint b) {
    if (a.isSample() || b.isSample()) {
      return Double.POSITIVE_INFINITY;
    }
    float length = Floats.distance(a.position(), b.position());
    return length <= Math.max(a.spacing(), b.spacing())
        ? graph.step(length, a.samples()[0], b.samples()[0])
        : Double.POSITIVE_INFINITY;
  }

  private static boolean shareASample(Endpoint a, Endpoint b) {
    for (int one : a.samples()) {
      for (int other : b.samples()) {
        if (one == other) {
          return true;
        }
      }
    }
    return false;
  }
}
