package geodesic.spark.internal.jobs.table;

import geodesic.spark.internal.cluster.Transfers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * The chunks of a table that one Spark job computes. Partition i of its RDDs belongs to the i-th of
 * them. Finished chunks are in no wave, so their rows are neither joined nor shuffled.
 *
 * @param chunks the number of chunks in the whole table
 * @param numbers those of this wave, rising
 */
public record Wave(int chunks, int[] numbers) implements Serializable {
  /** All the chunks of a table. */
  public static Wave all(int chunks) {
    return new Wave(chunks, IntStream.range(0, chunks).toArray());
  }

  public int size() {
    return numbers.length;
  }

  /** The share of the table that it is. */
  public double share() {
    return (double) numbers.length / chunks;
  }

  /** The partition of a chunk; negative if the chunk is not in this wave. */
  public int partition(int chunk) {
    return Arrays.binarySearch(numbers, chunk);
  }

  /** Each chunk's number, in its partition. */
  public JavaRDD<Integer> tasks(SparkSession spark) {
    return Transfers.parallelize(
        spark.sparkContext(), Arrays.stream(numbers).boxed().toList(), numbers.length);
  }

  /**
   * Shuffles items to the chunks that need them.
   *
   * @param groupOfChunk the group of items that a chunk needs; several chunks may need the same
   * @param groupOfItem an item's group; negative if it has none
   * @param bytes what all chunks of the table receive together
   */
  public <T> JavaRDD<T> deal(
      JavaRDD<T> items,
      IntUnaryOperator groupOfChunk,
      Function<T, Integer> groupOfItem,
      double bytes) {
    Map<Integer, List<Integer>> partitions = new HashMap<>();
    for (int i = 0; i < numbers.length; i++) {
      partitions
          .computeIfAbsent(groupOfChunk.applyAsInt(numbers[i]), group -> new ArrayList<>())
          .add(i);
    }
    return Shuffles.send(
        items.flatMap(
            item ->
                partitions.getOrDefault(groupOfItem.call(item), List.of()).stream()
                    .map(partition -> new Tuple2<>(partition, item))
                    .iterator()),
        numbers.length,
        bytes * share());
  }
}
