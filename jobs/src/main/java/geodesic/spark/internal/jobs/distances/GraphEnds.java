package geodesic.spark.internal.jobs.distances;

import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.spark.internal.jobs.table.PointSet;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;

/**
 * The points of a set as ends on the neighbour graph. Each is located once in a JVM, when asked.
 */
final class GraphEnds {
  private static final int BLOCK = 64;

  private final GraphRouter router;
  private final double[][] points;
  private final AtomicReferenceArray<Endpoint[]> blocks;

  GraphEnds(GraphRouter router, PointSet set) {
    this.router = router;
    points = set.points();
    blocks = new AtomicReferenceArray<>((points.length + BLOCK - 1) / BLOCK);
  }

  Endpoint at(int place) {
    Endpoint[] block = blocks.get(place / BLOCK);
    if (block == null) {
      int first = place / BLOCK * BLOCK;
      block =
          router.locate(Arrays.copyOfRange(points, first, Math.min(points.length, first + BLOCK)));
      blocks.set(place / BLOCK, block);
    }
    return block[place % BLOCK];
  }

  Endpoint[] all() {
    IntStream.range(0, blocks.length()).parallel().forEach(block -> at(block * BLOCK));
    return IntStream.range(0, points.length).mapToObj(this::at).toArray(Endpoint[]::new);
  }
}
