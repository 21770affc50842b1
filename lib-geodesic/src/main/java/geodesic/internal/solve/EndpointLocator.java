package geodesic.internal.solve;

import geodesic.internal.graph.Adjacency;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.graph.WeightedGraph;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.neighbours.PointCache;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Links users' points to the neighbour graph, and tells those that are far from it. */
final class EndpointLocator {
  /**
   * Ends recur in most tables of pairs, so they are cached. The cache holds up to this many
   * numbers.
   */
  private static final int KEPT_NUMBERS = 1 << 23;

  private final FloatNormalisation normalisation;
  private final InvertedIndex index;
  private final WeightedGraph graph;
  private final double reach;
  private final PointCache<Endpoint> known;

  EndpointLocator(
      FloatNormalisation normalisation, InvertedIndex index, WeightedGraph graph, double reach) {
    this.normalisation = normalisation;
    this.index = index;
    this.graph = graph;
    this.reach = reach;
    known = new PointCache<>(1 + KEPT_NUMBERS / (64 + normalisation.exact().origin().length));
  }

  /** Locates finite points, and caches them for the next time. */
  Endpoint[] recall(double[][] points) {
    return known.fill(points, new Endpoint[points.length], this::locate);
  }

  /** Locates points. Those that are not finite are far from the data. */
  Endpoint[] locate(double[][] points) {
    // The search ends early for a training point, which needs no neighbours.
    return locate(points, NeighbourGraph.NEIGHBOURS, normalisation.exact().tolerance());
  }

  /** Whether each point is far from the data. Any sample that is near enough ends its search. */
  boolean[] areFar(double[][] points) {
    Endpoint[] ends = locate(points, 1, (float) (reach / 2));
    boolean[] areFar = new boolean[ends.length];
    for (int i = 0; i < ends.length; i++) {
      areFar[i] = ends[i].fault() != null;
    }
    return areFar;
  }

  private Endpoint[] locate(double[][] points, int neighbours, float closeEnough) {
    float[][] positions = normalisation.normalise(points);
    double[] radii =
        Arrays.stream(points)
            .mapToDouble(
                point ->
                    Vectors.distance(point, normalisation.exact().origin())
                        / normalisation.exact().scale())
            .toArray();
    IntPredicate isInRange = i -> radii[i] < Normalisation.HORIZON;
    float[][] searched =
        IntStream.range(0, points.length)
            .filter(isInRange)
            .mapToObj(i -> positions[i])
            .toArray(float[][]::new);
    Nearest[] found = index.nearest(searched, neighbours, closeEnough);
    Endpoint[] ends = new Endpoint[points.length];
    int next = 0;
    for (int i = 0; i < ends.length; i++) {
      if (isInRange.test(i)) {
        ends[i] = link(positions[i], dropped(points[i], positions[i], radii[i]), found[next]);
        next++;
      } else {
        ends[i] = far(positions[i], radii[i]);
      }
    }
    return ends;
  }

  /** The ends with the positions that {@link #locate} gave them. */
  Endpoint[] restore(double[][] points, Endpoint[] ends) {
    float[][] positions = normalisation.normalise(points);
    Endpoint[] whole = new Endpoint[ends.length];
    for (int i = 0; i < ends.length; i++) {
      Endpoint end = ends[i];
      boolean isSample = end.fault() == null && end.isSample();
      whole[i] = end.at(isSample ? index.points()[end.samples()[0]] : positions[i]);
    }
    return whole;
  }

  /** The square of a point's part along the axes that the normalisation dropped. */
  private double dropped(double[] point, float[] position, double radius) {
    Normalisation exact = normalisation.exact();
    if (exact.dimension() == point.length) {
      return 0;
    }
    if (!exact.isFine()) {
      return Math.max(0, radius * radius - Floats.dot(position, position));
    }
    // For finely spaced points, the rounding error of that difference would exceed their spacing.
    return Vectors.squaredDistance(point, exact.toUser(exact.normalise(point)))
        / (exact.scale() * exact.scale());
  }

  private Endpoint link(float[] position, double dropped, Nearest near) {
    Adjacency links = graph.links();
    int nearest = near.point(0);
    double distance = Math.sqrt(dropped + near.distance(0) * near.distance(0));
    if (distance > Math.max(reach, links.spacing(nearest))) {
      return far(position, distance);
    }
    int piece = links.pieces()[nearest];
    if (near.distance(0) <= normalisation.exact().tolerance()) {
      return new Endpoint(
          index.points()[nearest], new int[] {nearest}, new double[1], 0, piece, null);
    }
    double[] weights = graph.entries(near);
    int[] ranks =
        IntStream.range(0, near.size())
            .filter(rank -> links.pieces()[near.point(rank)] == piece)
            .toArray();
    return new Endpoint(
        position,
        Arrays.stream(ranks).map(near::point).toArray(),
        Arrays.stream(ranks).mapToDouble(rank -> weights[rank]).toArray(),
        near.distance(near.size() - 1),
        piece,
        null);
  }

  private Endpoint far(float[] position, double distance) {
    String fault =
        String.format(
            Locale.ROOT, "is about %.3g from the data", distance * normalisation.exact().scale());
    return new Endpoint(position, new int[0], new double[0], 0, -1, fault);
  }
}
