package geodesic.spark.internal.cluster;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.apache.spark.serializer.JavaSerializer;
import scala.Tuple2;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction1;

/**
 * Spark's operations that move objects between JVMs, in forms that take any {@link Serializable}
 * under any {@code spark.serializer} and {@code spark.driver.maxResultSize}. Those settings belong
 * to the user's session, and cannot be changed once it runs. Use these and {@link Cached} in place
 * of Spark's own; {@code ArchitectureTest} checks that.
 */
public final class Transfers {
  /** How many partial results one task, or the driver, merges. */
  private static final int FAN_IN = 8;

  private Transfers() {}

  /** Sends a value to each executor once. */
  public static <T> Broadcast<T> broadcast(SparkContext context, T value) {
    // This refuses settings that would fail later with an obscure error.
    var unused = ClusterLimits.of(context);
    return new Unpacking<>(
        JavaSparkContext.fromSparkContext(context).broadcast(new Parcel<>(value)));
  }

  /** Deals items to so many partitions, in their order. */
  public static <T> JavaRDD<T> parallelize(SparkContext context, List<T> items, int partitions) {
    List<Parcel<T>> parcels = new ArrayList<>();
    items.forEach(item -> parcels.add(new Parcel<>(item)));
    return JavaSparkContext.fromSparkContext(context)
        .parallelize(parcels, partitions)
        .map(Parcel::value);
  }

  /** The numbers from 0 up to a count, each in a partition of its own. */
  public static JavaRDD<Integer> tasks(SparkContext context, int count) {
    return parallelize(context, IntStream.range(0, count).boxed().toList(), count);
  }

  /** Brings all items to the driver, in their order. */
  public static <T> List<T> collect(JavaRDD<T> items) {
    ClusterLimits limits = ClusterLimits.of(items.context());
    return limits.areUsual() ? items.collect() : PiecewiseCollect.of(items, limits);
  }

  /** The same for pairs whose keys differ. */
  public static <K, V> Map<K, V> collectAsMap(JavaPairRDD<K, V> pairs) {
    return collect(pairs.map(pair -> pair)).stream()
        .collect(Collectors.toMap(pair -> pair._1(), pair -> pair._2(), (first, last) -> last));
  }

  /** Brings the items to the driver a partition at a time. */
  public static <T> Iterator<T> iterate(JavaRDD<T> items) {
    return IntStream.range(0, items.getNumPartitions())
        .boxed()
        .flatMap(partition -> collect(only(items, new int[] {partition})).stream())
        .iterator();
  }

  /** Folds each partition into its own copy of a zero, and merges the results. */
  public static <T, U> U aggregate(
      JavaRDD<T> items, U zero, Function2<U, T, U> add, Function2<U, U, U> merge) {
    JavaRDD<U> partial = items.mapPartitions(part -> List.of(fold(zero, part, add)).iterator());
    return items.getNumPartitions() == 0 ? zero : reduce(partial, merge);
  }

  /**
   * A tree reduction, for a few large items in each partition. The order is not fixed, and the RDD
   * must not be empty.
   */
  public static <T> T reduce(JavaRDD<T> items, Function2<T, T, T> merge) {
    JavaRDD<T> partial = items;
    while (partial.getNumPartitions() > FAN_IN) {
      int fewer = (partial.getNumPartitions() + FAN_IN - 1) / FAN_IN;
      partial =
          partitionBy(partial.keyBy(item -> TaskContext.getPartitionId()), fewer)
              .values()
              .mapPartitions(part -> mergeAll(part, merge));
    }
    Iterator<T> last = collect(partial).iterator();
    return fold(last.next(), last, merge);
  }

  private static <T> Iterator<T> mergeAll(Iterator<T> items, Function2<T, T, T> merge) {
    if (!items.hasNext()) {
      return items;
    }
    T first = items.next();
    return List.of(fold(first, items, merge)).iterator();
  }

  private static <T, U> U fold(U start, Iterator<T> items, Function2<U, T, U> add) {
    U result = start;
    try {
      while (items.hasNext()) {
        result = add.call(result, items.next());
      }
    } catch (Exception e) {
      return ExceptionUtils.rethrow(e);
    }
    return result;
  }

  /** Shuffles pairs to so many partitions by the hashes of their keys. */
  public static <K, V> JavaPairRDD<K, V> partitionBy(JavaPairRDD<K, V> pairs, int partitions) {
    return withJavaSerializer(pairs.partitionBy(new HashPartitioner(partitions)));
  }

  /** Shuffles pairs, and sorts each partition by its keys. */
  public static <K, V> JavaPairRDD<K, V> partitionAndSort(
      JavaPairRDD<K, V> pairs, Partitioner partitioner) {
    return withJavaSerializer(pairs.repartitionAndSortWithinPartitions(partitioner));
  }

  /** Merges the values of each key, first within each task. */
  public static <K, V> JavaPairRDD<K, V> reduceByKey(
      JavaPairRDD<K, V> pairs, Function2<V, V, V> merge, int partitions) {
    return combineByKey(pairs, value -> value, merge, merge, partitions, true);
  }

  /** The values of each key, in no fixed order. */
  public static <K, V> JavaPairRDD<K, List<V>> groupByKey(JavaPairRDD<K, V> pairs, int partitions) {
    return combineByKey(
        pairs,
        value -> new ArrayList<>(List.of(value)),
        (values, value) -> {
          values.add(value);
          return values;
        },
        (values, more) -> {
          values.addAll(more);
          return values;
        },
        partitions,
        false);
  }

  /** Keys and results are parcels, since Spark spills them with the session's serializer. */
  private static <K, V, C> JavaPairRDD<K, C> combineByKey(
      JavaPairRDD<K, V> pairs,
      Function<V, C> start,
      Function2<C, V, C> add,
      Function2<C, C, C> merge,
      int partitions,
      boolean combinesBeforeShuffle) {
    return pairs
        .mapToPair(pair -> new Tuple2<>(new Parcel<>(pair._1()), pair._2()))
        .<Parcel<C>>combineByKey(
            value -> new Parcel<>(start.call(value)),
            (sum, value) -> new Parcel<>(add.call(sum.value(), value)),
            (sum, other) -> new Parcel<>(merge.call(sum.value(), other.value())),
            new HashPartitioner(partitions),
            combinesBeforeShuffle,
            new JavaSerializer(new SparkConf(false)))
        .mapToPair(pair -> new Tuple2<>(pair._1().value(), pair._2().value()));
  }

  private static <K, V> JavaPairRDD<K, V> withJavaSerializer(JavaPairRDD<K, V> pairs) {
    // Spark shuffles nothing if the pairs are partitioned so already.
    if (pairs.rdd() instanceof ShuffledRDD<?, ?, ?> shuffled) {
      shuffled.setSerializer(new JavaSerializer(pairs.context().getConf()));
    }
    return pairs;
  }

  /**
   * Some partitions of an RDD, by their numbers in increasing order. The others are not computed.
   */
  public static <T> JavaRDD<T> only(JavaRDD<T> items, int[] partitions) {
    return PartitionPruningRDD.create(items.rdd(), new IsAmong(partitions)).toJavaRDD();
  }

  /** Whether a partition is one of some, in the form that Spark takes. */
  private static final class IsAmong extends AbstractFunction1<Object, Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;
    private final int[] numbers;

    IsAmong(int[] numbers) {
      this.numbers = numbers;
    }

    @Override
    public Object apply(Object index) {
      return Arrays.binarySearch(numbers, (Integer) index) >= 0;
    }
  }

  /** The broadcast of a parcel, as that of its value. */
  private static final class Unpacking<T> extends Broadcast<T> {
    private static final long serialVersionUID = 1L;
    private final Broadcast<Parcel<T>> parcel;

    Unpacking(Broadcast<Parcel<T>> parcel) {
      super(parcel.id(), ClassTag$.MODULE$.apply(Object.class));
      this.parcel = parcel;
    }

    @Override
    public T getValue() {
      return parcel.value().value();
    }

    @Override
    public void doUnpersist(boolean blocking) {
      parcel.unpersist(blocking);
    }

    @Override
    public void doDestroy(boolean blocking) {
      parcel.destroy();
    }
  }
}
