package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.solve.Endpoint;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * A point on its way to a block.
 *
 * @param entry how it enters the neighbour graph, without its position; null if routes are not used
 */
record LocatedPoint(KeyedPoint point, @Nullable Endpoint entry) implements Serializable {
  /** What an entry adds to a point in a shuffle: ten samples and their weights. */
  static final int ENTRY_BYTES = 180;

  /** Large batches of queries to the graph's index make better use of the CPU cache. */
  private static final int LOCATED_TOGETHER = 2048;

  private static final float[] NO_POSITION = {};

  /** Finds each point's entry, if routes are used. */
  static JavaRDD<LocatedPoint> of(
      JavaRDD<KeyedPoint> points, Broadcast<SharedSolvers> solvers, boolean areRoutes) {
    if (!areRoutes) {
      return points.map(point -> new LocatedPoint(point, null));
    }
    return points.mapPartitions(
        part ->
            new Batches<>(
                part,
                LOCATED_TOGETHER,
                point -> 1,
                batch -> {
                  Endpoint[] ends =
                      solvers
                          .value()
                          .geometry()
                          .router()
                          .locate(batch.stream().map(KeyedPoint::z).toArray(double[][]::new));
                  return IntStream.range(0, ends.length)
                      .mapToObj(i -> new LocatedPoint(batch.get(i), ends[i].at(NO_POSITION)))
                      .toList();
                }));
  }

  /** Orders points as a block does. */
  static int compare(LocatedPoint a, LocatedPoint b) {
    return PointSet.compare(a.point.id(), b.point.id());
  }

  /** The block of some points that are in its order. */
  static PointBlock block(List<LocatedPoint> sorted) {
    Endpoint[] entries =
        sorted.stream().map(LocatedPoint::entry).filter(Objects::nonNull).toArray(Endpoint[]::new);
    return new PointBlock(
        PointSet.of(sorted.stream().map(LocatedPoint::point).iterator()),
        entries.length == 0 ? null : entries);
  }

  /**
   * Whether its position can choose its block: it is finite, and near the graph if that is used.
   */
  boolean hasPlace() {
    return entry != null ? entry.fault() == null : Vectors.isFinite(point.z());
  }
}
