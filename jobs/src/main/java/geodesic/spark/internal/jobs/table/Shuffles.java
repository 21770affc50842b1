package geodesic.spark.internal.jobs.table;

import geodesic.internal.linalg.Hashes;
import geodesic.spark.internal.cluster.Transfers;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * The one way in which the table jobs shuffle. Each map task writes a block for each partition, so
 * both numbers follow from the bytes, and their product has a limit.
 */
public final class Shuffles {
  /** The most blocks in one shuffle. The driver keeps a byte or two for each. */
  public static final int MOST_BLOCKS = 1 << 23;

  /** The most partitions that a shuffle is given, unless a task must hold its partition. */
  public static final int MOST_PARTITIONS = 4096;

  /** What one task of a shuffle usually writes or reads. */
  private static final long TASK_BYTES = 128 << 20;

  /** Even a small shuffle keeps so many map tasks for each core, since they may have much to do. */
  private static final int MAPS_PER_CORE = 4;

  private Shuffles() {}

  /** The partitions for so many bytes: at least one for each core. */
  public static int partitions(SparkContext context, double bytes) {
    return (int)
        Math.min(
            MOST_PARTITIONS, Math.max(context.defaultParallelism(), Math.ceil(bytes / TASK_BYTES)));
  }

  /** Merges map tasks, so that their blocks for so many partitions are few and large. */
  public static <T> JavaRDD<T> mergeMaps(JavaRDD<T> items, int partitions, double bytes) {
    double wanted =
        Math.max(MAPS_PER_CORE * items.context().defaultParallelism(), bytes / TASK_BYTES);
    int most = (int) Math.max(1, Math.min(wanted, Math.floorDiv(MOST_BLOCKS, partitions)));
    return items.getNumPartitions() > most ? items.coalesce(most) : items;
  }

  /** Sends each item to the partition that it names. The order within a partition is not fixed. */
  public static <T> JavaRDD<T> send(
      JavaRDD<Tuple2<Integer, T>> items, int partitions, double bytes) {
    return Transfers.partitionBy(
            JavaPairRDD.fromJavaRDD(mergeMaps(items, partitions, bytes)), partitions)
        .values();
  }

  /** Which of so many parts a key belongs to, in every run and every JVM. */
  public static int part(String key, int parts) {
    return Math.floorMod(Hashes.mix(parts, key.hashCode()), parts);
  }
}
