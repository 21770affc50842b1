package geodesic.spark.internal.jobs.table;

import geodesic.spark.internal.cluster.Transfers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.sketch.BloomFilter;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A table of values by key, from which each partition of another RDD gets the values that it needs.
 *
 * <p>A small table is broadcast. Otherwise the partitions send their distinct keys to the table's
 * partitions, which send the values back. So a value travels once to each partition that needs it,
 * however often a key occurs, and a task holds only its own keys and values.
 */
public final class Lookup<V> {
  /** What a key takes in a shuffle, and on the heap of the task that answers it. */
  private static final int KEY_BYTES = 12;

  private static final int KEY_HEAP_BYTES = 100;

  /**
   * Up to so many keys, a Bloom filter of a byte for each keeps unwanted values out of the shuffle.
   */
  private static final long MOST_FILTERED_KEYS = 1 << 23;

  /** The tasks that each fill a whole filter. */
  private static final int FILTER_TASKS = 32;

  private final JavaPairRDD<String, V> table;
  private final long size;
  private final long valueBytes;
  private final boolean isBroadcast;
  private @Nullable Broadcast<Map<String, V>> whole;

  /** The table by key. Later waves read its shuffle again, and not the input. */
  private @Nullable JavaRDD<Tuple2<String, V>> partitioned;

  private record Wanted(int partition, String[] keys) implements Serializable {}

  /**
   * A table with unique keys.
   *
   * @param valueBytes what a value takes in a shuffle
   */
  public Lookup(JavaPairRDD<String, V> table, long size, long valueBytes, boolean isBroadcast) {
    this.table = table;
    this.size = size;
    this.valueBytes = valueBytes;
    this.isBroadcast = isBroadcast;
  }

  /**
   * One map for each partition of some rows, with the values of their keys. Unknown keys are left
   * out.
   *
   * @param keyCount about how many keys the rows name together
   */
  public <T> JavaRDD<Map<String, V>> find(
      JavaRDD<T> rows, FlatMapFunction<T, String> keysOfRow, long keyCount) {
    if (isBroadcast) {

      Broadcast<Map<String, V>> all =
          whole != null
              ? whole
              : Transfers.broadcast(rows.context(), Transfers.collectAsMap(table));
      whole = all;
      return Transfers.tasks(rows.context(), rows.getNumPartitions()).map(unused -> all.value());
    }
    JavaRDD<String> keys = rows.flatMap(keysOfRow);
    JavaRDD<Tuple2<String, V>> values = values(keys, keyCount);
    int parts = values.getNumPartitions();
    JavaRDD<Wanted> wanted =
        Shuffles.send(
            keys.mapPartitionsWithIndex((partition, own) -> ask(partition, own, parts), false),
            parts,
            (double) keyCount * KEY_BYTES);
    return Shuffles.send(
            wanted.zipPartitions(values, Lookup::answer),
            rows.getNumPartitions(),
            (double) keyCount * (double) valueBytes)
        .mapPartitions(
            found -> {
              Map<String, V> byKey = new HashMap<>();
              found.forEachRemaining(entry -> byKey.put(entry._1(), entry._2()));
              return List.of(byKey).iterator();
            });
  }

  /** The most bytes that are shuffled to find so many keys. */
  public double shuffledBytes(long keyCount) {
    double values = (double) (isFiltered(keyCount) ? keyCount : size) + (double) keyCount;
    return isBroadcast
        ? 0
        : values * (double) (valueBytes + KEY_BYTES) + (double) keyCount * KEY_BYTES;
  }

  private boolean isFiltered(long keyCount) {
    return partitioned == null && keyCount < Math.min(size, MOST_FILTERED_KEYS);
  }

  private JavaRDD<Tuple2<String, V>> values(JavaRDD<String> keys, long keyCount) {
    if (isFiltered(keyCount)) {
      JavaRDD<BloomFilter> filters =
          keys.coalesce(FILTER_TASKS)
              .mapPartitions(
                  some -> {
                    BloomFilter own = BloomFilter.create(keyCount + 1);
                    some.forEachRemaining(own::putString);
                    return List.of(own).iterator();
                  });
      Broadcast<BloomFilter> shared =
          Transfers.broadcast(keys.context(), Transfers.reduce(filters, BloomFilter::mergeInPlace));
      return partition(
          table.filter(entry -> shared.value().mightContainString(entry._1())), keyCount, keyCount);
    }
    if (partitioned == null) {
      partitioned = partition(table, size, keyCount);
    }
    return partitioned;
  }

  private JavaRDD<Tuple2<String, V>> partition(
      JavaPairRDD<String, V> entries, long count, long keyCount) {
    double bytes = (double) count * (double) valueBytes;
    int parts =
        Shuffles.partitions(entries.context(), Math.max(bytes, (double) keyCount * KEY_HEAP_BYTES));
    return Shuffles.send(
        entries.map(entry -> new Tuple2<>(Shuffles.part(entry._1(), parts), entry)), parts, bytes);
  }

  private static Iterator<Tuple2<Integer, Wanted>> ask(
      int partition, Iterator<String> keys, int parts) {
    Map<Integer, Set<String>> byPart = new HashMap<>();
    keys.forEachRemaining(
        key -> byPart.computeIfAbsent(Shuffles.part(key, parts), part -> new HashSet<>()).add(key));
    return byPart.entrySet().stream()
        .map(
            part ->
                new Tuple2<>(
                    part.getKey(), new Wanted(partition, part.getValue().toArray(String[]::new))))
        .iterator();
  }

  private static <V> Iterator<Tuple2<Integer, Tuple2<String, V>>> answer(
      Iterator<Wanted> wanted, Iterator<Tuple2<String, V>> values) {
    Map<String, List<Integer>> askers = new HashMap<>();
    wanted.forEachRemaining(
        some -> {
          for (String key : some.keys) {
            askers.computeIfAbsent(key, unused -> new ArrayList<>(1)).add(some.partition);
          }
        });
    return Batches.each(
        values,
        entry ->
            askers.getOrDefault(entry._1(), List.of()).stream()
                .map(partition -> new Tuple2<>(partition, entry))
                .toList());
  }
}
