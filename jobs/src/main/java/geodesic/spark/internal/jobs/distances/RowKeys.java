package geodesic.spark.internal.jobs.distances;

import geodesic.internal.graph.KeyIndex;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.graph.Placement;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One side of a table without its coordinates: each row's id and the key of its point.
 *
 * @param keys {@link #NOT_FINITE} for a point that is not finite
 */
record RowKeys(Ids ids, long[] keys) implements Serializable {
  static final long NOT_FINITE = -1;

  private static final int ROWS_TOGETHER = 1024;

  /** Reads a side in one Spark job. */
  static RowKeys of(Side side, Placement placement) {
    List<RowKeys> parts =
        Transfers.collect(
            side.points()
                .mapPartitions(
                    part ->
                        new Batches<>(
                            part,
                            ROWS_TOGETHER,
                            point -> 1,
                            some -> List.of(of(some, placement)))));
    return new RowKeys(
        Ids.concat(parts.stream().map(RowKeys::ids).toList()),
        parts.stream().flatMapToLong(part -> Arrays.stream(part.keys)).toArray());
  }

  private static RowKeys of(List<KeyedPoint> points, Placement placement) {
    return new RowKeys(
        Ids.of(points.stream().map(KeyedPoint::id).toList()),
        points.stream()
            .mapToLong(point -> Vectors.isFinite(point.z()) ? placement.key(point.z()) : NOT_FINITE)
            .toArray());
  }

  /**
   * Finds the vertex of each row, and sorts the rows. A point that the graph lacks counts as far
   * from the data.
   */
  VertexEnds at(KeyIndex vertices) {
    int[] found =
        Arrays.stream(keys)
            .parallel()
            .mapToInt(key -> key == NOT_FINITE ? VertexEnds.NOT_FINITE : vertices.find(key))
            .toArray();
    // The vertex and the row are packed into a long, so that the sort needs no boxing.
    long[] sorted = new long[found.length];
    Arrays.setAll(sorted, row -> (long) found[row] << Integer.SIZE | row);
    Arrays.parallelSort(sorted);
    int[] order = Arrays.stream(sorted).mapToInt(entry -> (int) entry).toArray();
    int first = 0;
    while (first < order.length) {
      int end = first + 1;
      while (end < order.length && found[order[end]] == found[order[first]]) {
        end++;
      }
      if (end - first > 1) {
        sortByIds(order, first, end);
      }
      first = end;
    }
    return new VertexEnds(ids.at(order), IntStream.of(order).map(row -> found[row]).toArray());
  }

  private void sortByIds(int[] rows, int from, int to) {
    Comparator<Integer> byId = ids::compare;
    int[] sorted =
        Arrays.stream(rows, from, to).boxed().sorted(byId).mapToInt(row -> row).toArray();
    System.arraycopy(sorted, 0, rows, from, sorted.length);
  }
}
