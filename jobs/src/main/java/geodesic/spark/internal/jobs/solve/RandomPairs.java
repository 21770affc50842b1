package geodesic.spark.internal.jobs.solve;

import geodesic.BadInputException;
import geodesic.internal.linalg.Hashes;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.BroadcastLimit;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.IdJoin;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.Lookup;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.jobs.table.Request;
import geodesic.spark.internal.jobs.table.Requests;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The requests of {@code random:N}. A chunk draws its own pairs, as places in the order of the ids,
 * and looks up first the ids at those places and then their points. So the pairs follow from the
 * seed alone.
 */
final class RandomPairs implements Requests {
  /** About what an id takes in a shuffle. */
  private static final int ID_BYTES = 24;

  private final Pairs.Random pairs;
  private final PointTable points;
  private final SparkSession spark;
  private final boolean isSmall;
  private final IdJoin join;
  private @Nullable Lookup<Object> idsByPlace;
  private @Nullable Broadcast<KeyedPoint[]> pointsByPlace;

  RandomPairs(Pairs.Random pairs, PointTable points) {
    if (points.count() < 2) {
      throw new BadInputException(
          "Random pairs need at least 2 points, and there is " + points.count() + ".");
    }
    this.pairs = pairs;
    this.points = points;
    spark = points.source().spark();
    isSmall = BroadcastLimit.of(spark).allows(points);
    join = new IdJoin(spark);
  }

  @Override
  public StructType cells() {
    DataType id = points.source().schema().fields()[0].dataType();
    return new StructType().add("source", id, false).add("target", id, false);
  }

  @Override
  public long count() {
    return pairs.count();
  }

  @Override
  public JavaRDD<Request> of(Wave wave) {
    long count = pairs.count();
    long size = points.count();
    long seed = pairs.seed();
    JavaRDD<long[]> places =
        wave.tasks(spark)
            .flatMap(
                chunk ->
                    Ranges.part(count, chunk, wave.chunks(), 1)
                        .flatMap((n, end) -> List.of(draw(n, size, seed))));
    if (isSmall) {
      Broadcast<KeyedPoint[]> all = pointsByPlace();
      return places.map(pair -> request(all.value()[(int) pair[0]], all.value()[(int) pair[1]]));
    }
    long drawn = Math.round((double) count * wave.share());
    JavaRDD<Map<String, Object>> found =
        idsByPlace()
            .find(
                places, pair -> Arrays.stream(pair).mapToObj(Long::toString).iterator(), 2 * drawn);
    JavaRDD<Request> named =
        places.zipPartitions(
            found,
            (part, one) -> {
              Map<String, Object> ids = one.next();
              return Batches.each(
                  part,
                  pair ->
                      List.of(
                          new Request(
                              Arrays.stream(pair)
                                  .mapToObj(place -> ids.get(Long.toString(place)))
                                  .toArray(),
                              new double[0][])));
            });
    return join.join(named, drawn, Pairs.ends(points));
  }

  @Override
  public Footprint footprint(int chunks) {
    // The ids are sorted, and then shuffled by place.
    double ids =
        isSmall ? 0 : (double) points.count() * ID_BYTES + idsByPlace().shuffledBytes(2 * count());
    return join.footprint(count(), chunks, Pairs.ends(points)).plusShuffle(ids);
  }

  /** The n-th pair. */
  private static long[] draw(long n, long size, long seed) {
    long source = Math.floorMod(Hashes.mix(seed, 2 * n), size);
    long offset = 1 + Math.floorMod(Hashes.mix(seed, 2 * n + 1), size - 1);
    return new long[] {source, (source + offset) % size};
  }

  private static Request request(KeyedPoint source, KeyedPoint target) {
    return new Request(
        new Object[] {source.id(), target.id()}, new double[][] {source.z(), target.z()});
  }

  private Broadcast<KeyedPoint[]> pointsByPlace() {
    if (pointsByPlace == null) {
      KeyedPoint[] sorted =
          Transfers.collect(KeyedPoint.of(points.source())).toArray(KeyedPoint[]::new);
      Arrays.sort(sorted, Comparator.comparing(KeyedPoint::key));
      pointsByPlace = Transfers.broadcast(spark.sparkContext(), sorted);
    }
    return pointsByPlace;
  }

  private Lookup<Object> idsByPlace() {
    if (idsByPlace == null) {
      double bytes = (double) points.count() * ID_BYTES;
      // A sort holds its partition as objects.
      int parts =
          Shuffles.partitions(
              spark.sparkContext(), (double) (points.count() * BroadcastLimit.heapBytes(0)));
      JavaRDD<Object> ids = points.rows().select("id").javaRDD().map(row -> row.get(0));
      // Sorting reads the ids twice, and many formats cannot be read without their coordinates.
      JavaRDD<Object> kept =
          Shuffles.mergeMaps(ids, parts, bytes).persist(StorageLevel.DISK_ONLY());
      JavaPairRDD<String, Object> byPlace =
          kept.sortBy(Object::toString, true, parts)
              .zipWithIndex()
              .mapToPair(entry -> new Tuple2<>(entry._2().toString(), entry._1()));
      idsByPlace = new Lookup<>(byPlace, points.count(), ID_BYTES, false);
    }
    return idsByPlace;
  }
}
