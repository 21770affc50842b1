package geodesic.spark.internal.jobs.augment;

import geodesic.internal.linalg.Vectors;
import geodesic.model.ManifoldModel;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import geodesic.spark.internal.jobs.table.BroadcastLimit;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.KdPartition;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Wave;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Pools of points that are too many to be broadcast. {@link Strata} lays them out, and one shuffle
 * brings each chunk its pool. A sample of every class is broadcast, for the pools that need classes
 * they lack.
 */
final class ShuffledPools implements Pools {
  /**
   * Where labels spread, the sample has at least about this many points of each class, so that
   * chance leaves out no class.
   */
  private static final double FEWEST_LABELLED = 32;

  /** The size of the sample if no pool needs it, and it only serves as examples. */
  private static final int EXAMPLES = 2000;

  private final SparkContext context;
  private final PointTable table;
  private final AugmentOptions options;
  private final JavaRDD<KeyedPoint> points;
  private final boolean avoidsOtherClasses;
  private final Broadcast<List<KeyedPoint>> sample;
  private final Broadcast<Strata> strata;
  private final @Nullable Broadcast<Spreading> spreading;
  private final List<String> notes;

  /**
   * A chunk.
   *
   * @param firstSample of the pool, whose samples have consecutive numbers
   */
  private record Chunk(int pool, long firstSample, Ranges samples) implements Serializable {}

  /** Reads the points to count the classes, to sample them, and for neighbours once more. */
  ShuffledPools(
      PointTable table, int label, AugmentOptions options, ManifoldModel model, int poolSize) {
    this.table = table;
    this.options = options;
    context = table.rows().sparkSession().sparkContext();
    points = KeyedPoint.of(table.rows(), label).filter(point -> Vectors.isFinite(point.z()));
    ClassSizes census =
        ClassSizes.of(
            Transfers.collectAsMap(
                Transfers.reduceByKey(
                    points.mapToPair(
                        point -> new Tuple2<>(ClassSizes.label(point.label(), options), 1L)),
                    Long::sum,
                    context.defaultParallelism())),
            table.count(),
            options);
    avoidsOtherClasses = Sampler.avoidsOtherClasses(options, model);
    boolean spreadsLabels = options.pairing() == Between.UNLABELLED;
    Map<String, Long> sizes = new HashMap<>(census.sizes());
    if (spreadsLabels) {
      sizes.put(ClassSizes.NONE, census.unlabelled());
    }
    boolean isNeeded = spreadsLabels || avoidsOtherClasses || options.pairing() == Between.CLASSES;
    double each =
        Math.max(
            spreadsLabels ? FEWEST_LABELLED : 0,
            level(sizes.values(), isNeeded ? poolSize : EXAMPLES));
    sample =
        Transfers.broadcast(
            context, new ArrayList<>(Transfers.collect(some(sizes, size -> each / size))));
    strata =
        Transfers.broadcast(
            context, new Strata(census, options, byPlace(census, poolSize), poolSize));
    notes = new ArrayList<>(census.notes());
    if (spreadsLabels) {
      if (census.sizes().values().stream().anyMatch(size -> size > each)) {
        notes.add(
            String.format(
                Locale.ROOT,
                "Labels spread from a random %,.0f labelled points of each larger class.",
                each));
      }
      notes.add(
          "The points are many, so the next lines are about a sample of those without a label.");
      Pairing trial =
          new Pairing(known(), Map.of(), 0, options, model, Spreading.of(model, options));
      notes.addAll(trial.notes());
      spreading = Transfers.broadcast(context, Objects.requireNonNull(trial.spreading()));
    } else {
      spreading = null;
    }
  }

  /** The cap on each class's size at which the capped sizes add up to a total (water-filling). */
  private static double level(Collection<Long> sizes, double total) {
    long[] rising = sizes.stream().mapToLong(Long::longValue).sorted().toArray();
    double left = total;
    int c = 0;
    while (c + 1 < rising.length && (double) rising[c] < left / (rising.length - c)) {
      left -= (double) rising[c];
      c++;
    }
    return left / (rising.length - c);
  }

  /** Samples some classes. {@code share} maps a class's size to the share of it that is kept. */
  private JavaRDD<KeyedPoint> some(Map<String, Long> sizes, DoubleUnaryOperator share) {
    Map<String, Double> shares = new HashMap<>();
    sizes.forEach((name, size) -> shares.put(name, share.applyAsDouble((double) size)));
    Broadcast<Map<String, Double>> shared = Transfers.broadcast(context, shares);
    AugmentOptions wanted = options;
    return points.filter(
        point ->
            Strata.draw(point, wanted.seed())
                < shared.value().getOrDefault(name(point, wanted), 0.0));
  }

  /** For {@code --between neighbours}, a k-d partition of each class that is larger than a pool. */
  private Map<String, KdPartition> byPlace(ClassSizes census, int poolSize) {
    Map<String, Long> large = new HashMap<>(census.sizes());
    large.values().removeIf(size -> options.pairing() != Between.NEIGHBOURS || size <= poolSize);
    if (large.isEmpty()) {
      return Map.of();
    }
    int[] axes = KdPartition.axes(List.of(known().points()), table.dimension());
    AugmentOptions wanted = options;
    Map<String, List<double[]>> keys =
        Transfers.collect(
                some(large, size -> (double) KdPartition.SAMPLED_PER_BLOCK / poolSize)
                    .map(
                        point ->
                            new Tuple2<>(name(point, wanted), KdPartition.key(point.z(), axes))))
            .stream()
            .collect(
                Collectors.groupingBy(
                    one -> one._1(), Collectors.mapping(one -> one._2(), Collectors.toList())));
    Map<String, KdPartition> partitions = new HashMap<>();
    large.forEach(
        (name, size) ->
            partitions.put(
                name,
                new KdPartition(
                    axes, keys.getOrDefault(name, List.of()), (int) (1 + size / poolSize))));
    return partitions;
  }

  private static String name(KeyedPoint point, AugmentOptions options) {
    return ClassSizes.label(point.label(), options).toString();
  }

  /** Each pool's samples, cut into chunks of about the wanted size. */
  private List<Chunk> layout(int wanted) {
    List<Chunk> chunks = new ArrayList<>();
    long first = 0;
    for (int pool = 0; pool < strata.value().samples().size(); pool++) {
      long count = ClassSizes.sum(strata.value().samples().get(pool));
      int parts =
          (int)
              Math.min(
                  (double) count,
                  Math.ceil((double) wanted * (double) count / (double) options.count()));
      for (int part = 0; part < parts; part++) {
        Ranges own = Ranges.part(count, part, parts, BATCH);
        chunks.add(new Chunk(pool, first, new Ranges(first + own.from(), first + own.to(), BATCH)));
      }
      first += count;
    }
    return chunks;
  }

  @Override
  public int chunks(int wanted) {
    return layout(wanted).size();
  }

  @Override
  public JavaRDD<Pool> of(Wave wave, int wanted, Broadcast<SharedSolvers> solvers) {
    List<Chunk> all = layout(wanted);
    List<Chunk> chunks = new ArrayList<>(Arrays.stream(wave.numbers()).mapToObj(all::get).toList());
    Broadcast<Strata> shared = strata;
    Broadcast<List<KeyedPoint>> others = sample;
    Broadcast<Spreading> prepared = spreading;
    AugmentOptions asked = options;
    boolean avoids = avoidsOtherClasses;
    JavaRDD<KeyedPoint> dealt =
        wave.deal(
            points,
            chunk -> all.get(chunk).pool,
            point -> shared.value().poolOf(point, name(point, asked)),
            footprint(wanted).shuffledBytes());
    return dealt.zipPartitions(
        Transfers.parallelize(context, chunks, chunks.size()),
        (own, one) -> {
          Chunk chunk = one.next();
          Map<String, Long> samples = shared.value().samples().get(chunk.pool);
          PointSet pool =
              withOthers(own, others.value(), shared.value(), samples.keySet(), asked, avoids);
          return List.of(
                  new Pool(
                      new Pairing(
                          pool,
                          samples,
                          chunk.firstSample,
                          asked,
                          solvers.value().geometry().model(),
                          prepared == null ? null : prepared.value()),
                      chunk.samples))
              .iterator();
        });
  }

  /** A pool's own points, and those of the broadcast sample that it needs. */
  private static PointSet withOthers(
      Iterator<KeyedPoint> own,
      List<KeyedPoint> sample,
      Strata strata,
      Set<String> givers,
      AugmentOptions options,
      boolean avoidsOtherClasses) {
    Map<String, KeyedPoint> byId = new HashMap<>();
    own.forEachRemaining(point -> byId.put(point.key(), point));
    Set<String> present =
        byId.values().stream().map(point -> name(point, options)).collect(Collectors.toSet());
    for (KeyedPoint point : sample) {
      String name = name(point, options);
      boolean isNeeded =
          switch (options.pairing()) {
            case UNLABELLED -> !name.equals(ClassSizes.NONE);
            // Any other class may give a partner, as often as its size says.
            case CLASSES ->
                !present.contains(name) && (present.size() < 2 || strata.isInEvenPart(point, name));
            case CLASS, NEIGHBOURS, ANY -> avoidsOtherClasses && !givers.contains(name);
          };
      if (isNeeded) {
        byId.put(point.key(), point);
      }
    }
    return PointSet.of(byId.values().iterator());
  }

  @Override
  public Footprint footprint(int wanted) {
    double size = strata.value().poolSize();
    return new Footprint(
        chunks(wanted) * size * (double) KeyedPoint.shuffledBytes(table),
        size * (double) BroadcastLimit.heapBytes(table.dimension()));
  }

  @Override
  public PointSet known() {
    return PointSet.of(sample.value().iterator());
  }

  @Override
  public List<String> notes() {
    return notes;
  }
}
