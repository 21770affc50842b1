package geodesic.internal.graph;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What a bridge between two pieces of the data adds to a route, so that the route ranks behind all
 * those that stay within a piece.
 */
record BridgePenalty(double value) {
  /**
   * A piece's diameter is at most twice the eccentricity of any of its vertices. That is doubled
   * again, since a path may be longer than its route.
   */
  private static final double ECCENTRICITIES = 4;

  /**
   * Measures the pieces.
   *
   * @param search of the graph in which the bridges have infinite weight
   * @param pieces for each vertex, the representative of its piece
   * @param entry the most that a point pays to enter the graph
   */
  static BridgePenalty of(Dijkstra search, int[] pieces, double entry) {
    int[] representatives = IntStream.range(0, pieces.length).filter(i -> pieces[i] == i).toArray();
    search.start(representatives, new double[representatives.length]);
    search.finish();
    double eccentricity = Arrays.stream(search.distances()).max().orElseThrow();
    return new BridgePenalty(ECCENTRICITIES * (eccentricity + entry));
  }

  /** A bridge's weight. Its own cost is capped, so that one bridge never outweighs two. */
  double raise(double cost) {
    return value + Math.min(cost, value);
  }
}
