package geodesic.spark.internal.jobs.graph;

import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Shuffles;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/**
 * An approximate k-nearest-neighbour join over an inverted file (IVF) of k-means cells, with one
 * shuffle. A shard is a group of cells. Each target goes to the shard of its own cell, as a
 * <i>member</i>. Each query also goes, as a <i>guest</i>, to the other shards of the cells that it
 * probes. A task holds its shard's members in memory, and streams the guests.
 */
public final class CellJoin {
  /** About the heap that a task takes for its shard and its results. */
  public static final double TASK_BYTES = 400 << 20;

  /** A query goes to at most this many shards. Its probes of cells in any others are dropped. */
  private static final int MOST_SHARDS_OF_A_POINT = 5;

  /** The average number of shards that a point goes to, for estimates of the shuffle. */
  private static final double SHARDS_OF_A_POINT = 3;

  /** A map task sorts so many bytes of points at once, and then sends each shard one parcel. */
  private static final int BATCH_BYTES = 8 << 20;

  /** The heap of a point and its probes, beside the coordinates. */
  private static final int POINT_BYTES = 256;

  /** What a task does with its shard. */
  public interface ShardWork<T> extends Serializable {
    Iterator<T> on(List<Visit> members, Iterator<Visit> guests);
  }

  private CellJoin() {}

  /** About the bytes that the join shuffles for so many points. */
  public static double shuffledBytes(long points, int dimension) {
    return SHARDS_OF_A_POINT * (double) points * Float.BYTES * dimension;
  }

  /** The results of each shard, in a partition of their own. */
  public static <T> JavaRDD<T> of(
      JavaRDD<Placed> points, double bytes, Broadcast<JoinPlan> plan, ShardWork<T> work) {
    int shards = plan.value().shards();
    JavaRDD<Visit.Packed> sent =
        Shuffles.send(
            points.mapPartitions(
                part ->
                    new Batches<>(
                        part,
                        BATCH_BYTES,
                        point -> POINT_BYTES + Float.BYTES * point.position().length,
                        batch -> address(batch, plan.value()))),
            2 * shards,
            bytes);
    return Transfers.only(sent, IntStream.range(0, shards).toArray())
        .zipPartitions(
            Transfers.only(sent, IntStream.range(shards, 2 * shards).toArray()),
            (held, passing) -> {
              List<Visit> members = new ArrayList<>();
              held.forEachRemaining(parcel -> members.addAll(parcel.unpack(true)));
              return work.on(members, Batches.each(passing, parcel -> parcel.unpack(false)));
            });
  }

  /**
   * Packs points by partition. Partition s has the members of shard s, and partition shards + s its
   * guests.
   */
  private static List<Tuple2<Integer, Visit.Packed>> address(List<Placed> batch, JoinPlan plan) {
    int[][] probes =
        plan.cells()
            .probes(batch.stream().map(Placed::position).toArray(float[][]::new), plan.probes());
    List<List<Visit>> parcels = new ArrayList<>();
    for (int partition = 0; partition < 2 * plan.shards(); partition++) {
      parcels.add(new ArrayList<>());
    }
    for (int n = 0; n < probes.length; n++) {
      Placed point = batch.get(n);
      int[] left = probes[n];
      int mostVisits = point.isQuery() ? MOST_SHARDS_OF_A_POINT : 1;
      for (int visits = 0; visits < mostVisits && left.length > 0; visits++) {
        int shard = plan.shardOfCell()[left[0]];
        boolean isMember = visits == 0 && point.isTarget();
        parcels
            .get(isMember ? shard : plan.shards() + shard)
            .add(new Visit(point, select(left, plan.shardOfCell(), shard, true)));
        left = select(left, plan.shardOfCell(), shard, false);
      }
    }
    return IntStream.range(0, parcels.size())
        .filter(partition -> !parcels.get(partition).isEmpty())
        .mapToObj(partition -> new Tuple2<>(partition, Visit.Packed.of(parcels.get(partition))))
        .toList();
  }

  /** The cells that are in a shard, or else those that are not. */
  private static int[] select(int[] cells, int[] shardOfCell, int shard, boolean inside) {
    int[] kept = new int[cells.length];
    int count = 0;
    for (int cell : cells) {
      if ((shardOfCell[cell] == shard) == inside) {
        kept[count++] = cell;
      }
    }
    return Arrays.copyOf(kept, count);
  }
}
