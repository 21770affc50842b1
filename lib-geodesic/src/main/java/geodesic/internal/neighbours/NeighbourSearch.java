package geodesic.internal.neighbours;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Finds the k nearest of some points by Euclidean distance. All implementations are safe for many
 * threads, and a query's result does not depend on the other queries.
 *
 * <p>Each implementation is several times faster than the others in its own case. The factors were
 * measured on one machine, with 3 to 32 coordinates.
 *
 * <ul>
 *   <li>{@link PointIndex} scans all points for one query. For such queries it is 3 times as fast
 *       as {@link PointGroups} on 64 points, and 3 to 20 times as fast on a JVM without the Vector
 *       API.
 *   <li>{@link PointGroups} scans all points for a batch of queries. With the Vector API it is then
 *       4 times as fast as {@link PointIndex}.
 *   <li>{@link InvertedIndex} skips far cells, and bounds the time of a query however many points
 *       there are. On a surface of 100,000 points it is 4 times as fast as {@link PointGroups}.
 * </ul>
 *
 * <p>{@link CellSearch} runs {@link PointGroups} on chosen cells to link all points at once, which
 * takes about 0.6 of the time that an {@link InvertedIndex} needs for 10,000 points.
 */
public interface NeighbourSearch {
  /** The queries that one thread takes at a time. */
  int BATCH = 1024;

  /** So many nearest points of each finite query, or all points if there are fewer. */
  Nearest[] nearest(float[][] queries, int count);

  /** The same for one query. */
  default Nearest nearest(float[] query, int count) {
    return nearest(new float[][] {query}, count)[0];
  }

  /** The same for many queries, whose batches are shared among the common pool's threads. */
  default Nearest[] nearestInParallel(float[][] queries, int count) {
    Nearest[] found = new Nearest[queries.length];
    IntStream.range(0, (queries.length + BATCH - 1) / BATCH)
        .parallel()
        .forEach(
            batch -> {
              int first = batch * BATCH;
              int end = Math.min(queries.length, first + BATCH);
              Nearest[] some = nearest(Arrays.copyOfRange(queries, first, end), count);
              System.arraycopy(some, 0, found, first, some.length);
            });
    return found;
  }
}
