package geodesic.spark.internal.jobs.distances;

import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Locates a block's points on the neighbour graph, lazily and once in each JVM. */
final class GraphEnds {
  private static final int BLOCK = 256;

  private final GraphRouter router;
  private final double[][] points;
  private final Endpoint @Nullable [] entries;
  private final AtomicReferenceArray<Endpoint[]> blocks;

  private GraphEnds(GraphRouter router, PointBlock of) {
    this.router = router;
    points = of.set.points();
    entries = of.entries;
    blocks = new AtomicReferenceArray<>((points.length + BLOCK - 1) / BLOCK);
  }

  static GraphEnds of(GraphRouter router, PointBlock block) {
    return block.derived(GraphEnds.class, () -> new GraphEnds(router, block));
  }

  Endpoint at(int index) {
    Endpoint[] block = blocks.get(index / BLOCK);
    if (block == null) {
      int first = index / BLOCK * BLOCK;
      int end = Math.min(points.length, first + BLOCK);
      double[][] some = Arrays.copyOfRange(points, first, end);
      block =
          entries == null
              ? router.locate(some)
              : router.restore(some, Arrays.copyOfRange(entries, first, end));
      blocks.set(index / BLOCK, block);
    }
    return block[index % BLOCK];
  }

  Endpoint[] all() {
    IntStream.range(0, blocks.length()).parallel().forEach(block -> at(block * BLOCK));
    return IntStream.range(0, points.length).mapToObj(this::at).toArray(Endpoint[]::new);
  }
}
