package geodesic.spark.internal.jobs.train;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Floats;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Tells rough data that lies on strands or thin sheets from data that is thick. */
final class Strands {
  /** Data whose neighbours fill fewer dimensions than this is thin. */
  private static final double DIMENSIONS = 4;

  private Strands() {}

  /**
   * Whether the median sample has neighbours that fill few dimensions, or lies between its nearest
   * two. The second finds a strand that other strands pass close by.
   */
  static boolean hold(NeighbourGraph graph) {
    float[][] points = graph.points();
    // In d dimensions the tenth neighbour is (10 / 4)^(1 / d) times as far as the fourth. The
    // nearest three are passed over, since they may be copies.
    double growth =
        median(
            graph,
            i -> graph.adjacency().spacing(i) / Floats.distance(points[i], neighbour(graph, i, 3)));
    // This is positive where the angle between the nearest two is obtuse.
    double between =
        median(
            graph,
            i ->
                Floats.squaredDistance(neighbour(graph, i, 0), neighbour(graph, i, 1))
                    - Floats.squaredDistance(points[i], neighbour(graph, i, 0))
                    - Floats.squaredDistance(points[i], neighbour(graph, i, 1)));
    return growth > Math.pow(NEIGHBOURS / 4.0, 1 / DIMENSIONS) || between > 0;
  }

  private static float[] neighbour(NeighbourGraph graph, int sample, int rank) {
    return graph.points()[graph.neighbours()[sample * NEIGHBOURS + rank]];
  }

  private static double median(NeighbourGraph graph, IntToDoubleFunction ofSample) {
    return Scalars.quantile(
        IntStream.range(0, graph.points().length).mapToDouble(ofSample).toArray(), 0.5);
  }
}
