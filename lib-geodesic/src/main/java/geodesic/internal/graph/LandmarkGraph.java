package geodesic.internal.graph;

import java.util.List;

/**
 * Well-spread points of the data, and the short straight links between them that stay on it.
 *
 * @param points the landmarks
 * @param reach for each landmark, the distance past which a point is far from the data around it
 * @param spacing the median distance from a landmark to the next
 * @param edges links on the data
 * @param bridges the shortest links across empty space that would join the separate pieces
 * @param emptyBalls the holes that the edges keep out of
 */
public record LandmarkGraph(
    double[][] points,
    double[] reach,
    double spacing,
    List<Edge> edges,
    List<Edge> bridges,
    EmptyBalls emptyBalls) {
  /** A link between two landmarks, with its length along the manifold. */
  public record Edge(int from, int to, float length) {}

  /**
   * For each landmark, the representative landmark of its piece (connected component) of the data.
   */
  public int[] pieces() {
    DisjointSets sets = new DisjointSets(points.length);
    edges.forEach(edge -> sets.join(edge.from(), edge.to()));
    int[] pieces = new int[points.length];
    for (int i = 0; i < pieces.length; i++) {
      pieces[i] = sets.find(i);
    }
    return pieces;
  }
}
