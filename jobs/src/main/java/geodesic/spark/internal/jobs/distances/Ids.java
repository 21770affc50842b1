package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.jobs.table.PointSet;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A column of ids. Whole numbers are held unboxed, to save memory. One of the two arrays is empty.
 */
record Ids(long[] numbers, Object[] others) implements Serializable {
  static Ids of(List<Object> ids) {
    return ids.stream().allMatch(Long.class::isInstance)
        ? new Ids(ids.stream().mapToLong(Long.class::cast).toArray(), new Object[0])
        : new Ids(new long[0], ids.toArray());
  }

  /** Joins parts of one column. */
  static Ids concat(List<Ids> parts) {
    return new Ids(
        parts.stream().flatMapToLong(part -> Arrays.stream(part.numbers)).toArray(),
        parts.stream().flatMap(part -> Arrays.stream(part.others)).toArray());
  }

  int size() {
    return numbers.length + others.length;
  }

  Object get(int index) {
    return others.length == 0 ? (Object) numbers[index] : others[index];
  }

  int compare(int index, int other) {
    return others.length == 0
        ? Long.compare(numbers[index], numbers[other])
        : PointSet.compare(others[index], others[other]);
  }

  /** The ids at some indexes. */
  Ids at(int[] indexes) {
    return others.length == 0
        ? new Ids(IntStream.of(indexes).mapToLong(index -> numbers[index]).toArray(), others)
        : new Ids(numbers, IntStream.of(indexes).mapToObj(index -> others[index]).toArray());
  }
}
