package geodesic.internal.graph;

import geodesic.internal.neighbours.NeighbourTree;
import java.util.stream.IntStream;

/**
 * An order of points in which near ones stay together: that of the leaves of a k-d tree.
 *
 * @param points the index of the point at each place
 * @param places the place of each point, which is the inverse permutation
 */
record SpatialOrder(int[] points, int[] places) {
  static SpatialOrder of(double[][] coordinates) {
    int[] all = IntStream.range(0, coordinates.length).toArray();
    int[] points = new NeighbourTree(coordinates, all).order();
    int[] places = new int[points.length];
    for (int place = 0; place < points.length; place++) {
      places[points[place]] = place;
    }
    return new SpatialOrder(points, places);
  }
}
