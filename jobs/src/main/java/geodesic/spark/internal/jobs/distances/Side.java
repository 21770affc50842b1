package geodesic.spark.internal.jobs.distances;

import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.BroadcastLimit;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.PointSet;
import java.io.Serializable;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;

/**
 * The sources or the targets of a table.
 *
 * @param isBroadcast whether they are few enough to be broadcast
 * @param blockSize otherwise, how many of them a task holds
 */
record Side(PointTable table, boolean isBroadcast, int blockSize) {
  static Side of(PointTable table) {
    table.requireUniqueIds();
    BroadcastLimit limit = BroadcastLimit.of(table.rows().sparkSession());
    return new Side(table, limit.allows(table), limit.blockSize(table.dimension()));
  }

  long count() {
    return table.count();
  }

  JavaRDD<KeyedPoint> points() {
    return KeyedPoint.of(table.rows(), -1);
  }

  /** The fewest blocks that it takes. */
  int blocks() {
    return isBroadcast ? 1 : Math.toIntExact(1 + (count() - 1) / blockSize);
  }

  /** The bytes of one shuffle of all its points. */
  double shuffledBytes() {
    return (double) count() * (double) KeyedPoint.shuffledBytes(table);
  }

  /** The heap that a task takes for one of so many blocks. */
  double heldBytes(int blocks) {
    return (double) count() / blocks * (double) BroadcastLimit.heapBytes(table.dimension());
  }

  /** Broadcasts so many points with the lowest ids, or all if there are no more. */
  Broadcast<PointBlock> shareFirst(int count) {
    JavaRDD<KeyedPoint> all = points();
    PriorityQueue<KeyedPoint> first =
        Transfers.aggregate(
            all,
            new PriorityQueue<>(new LastFirst()),
            (kept, point) -> withLowest(kept, List.of(point), count),
            (kept, others) -> withLowest(kept, others, count));
    return Transfers.broadcast(all.context(), new PointBlock(PointSet.of(first.iterator()), null));
  }

  private record LastFirst() implements Comparator<KeyedPoint>, Serializable {
    @Override
    public int compare(KeyedPoint a, KeyedPoint b) {
      return PointSet.compare(b.id(), a.id());
    }
  }

  private static PriorityQueue<KeyedPoint> withLowest(
      PriorityQueue<KeyedPoint> kept, Collection<KeyedPoint> more, int count) {
    kept.addAll(more);
    while (kept.size() > count) {
      kept.remove();
    }
    return kept;
  }

  /** Broadcasts all the points, or else a sample of a block's size. */
  Broadcast<PointBlock> share() {
    JavaRDD<KeyedPoint> some = KeyedPoint.sample(table, isBroadcast ? count() : blockSize);
    return Transfers.broadcast(some.context(), new PointBlock(PointSet.collect(some), null));
  }
}
