package geodesic.spark.internal.jobs.autoencoder;

import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.autoencoder.RowScaling;
import geodesic.spark.internal.cluster.Cached;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.training.Sample;
import java.io.Serializable;
import java.nio.FloatBuffer;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * One worker's standardised rows and pairs. They are partitioned and ordered by hashes of their
 * contents, so a shard is a shuffled, uniform part of the data, whatever the input's order and
 * partitions.
 */
record AutoencoderShard(float[][] rows, MeasuredPair[] pairs) implements Serializable {

  /** What the shards hold together, since on one machine they share the default heap. */
  private static final double BYTES_OF_ALL = 1e9;

  /** Many workers mean a cluster, where each has room for this much. */
  private static final double FEWEST_BYTES = 128e6;

  /** One shard is one cached object, which an executor must hold whole. */
  private static final double MOST_BYTES = 500e6;

  /** The headers of a row's array, and its entries in the maps that gather a shard. */
  private static final int BYTES_BESIDE_A_ROW = 96;

  /** The same for a pair, whose rows are shared. */
  private static final int BYTES_OF_A_PAIR = 200;

  /**
   * The shards, cached.
   *
   * @param rowShare the share of the distinct rows that the shards hold
   */
  record Dealt(Cached<AutoencoderShard> cached, double rowShare, double pairShare)
      implements AutoCloseable {
    @Override
    public void close() {
      cached.close();
    }
  }

  /** Shuffles once, and only as much as the workers can hold and will get to see. */
  static Dealt partition(
      JavaRDD<double[]> input,
      @Nullable DistancePairs pairs,
      DataSurvey data,
      AutoencoderPlan plan,
      int workers,
      long seed) {
    RowScaling form = data.form();
    double bytes =
        Scalars.clamp(BYTES_OF_ALL / workers, FEWEST_BYTES, MOST_BYTES) / (pairs == null ? 1 : 2);
    double room = bytes / (4.0 * form.size() + BYTES_BESIDE_A_ROW);
    double wanted = workers * Math.min(room, (double) plan.steps() * plan.batch());
    double rowShare = Math.min(1, (wanted + 2.0 * data.heldOut().length) / (double) data.rows());
    long lastHeldOut = Sample.key(data.heldOut()[data.heldOut().length - 1], seed);
    double outlierRadius = data.outlierRadius();
    // A row travels as a pair with one end.
    JavaRDD<MeasuredPair> items =
        input
            .filter(row -> Vectors.distance(row, form.mean()) <= outlierRadius)
            .map(row -> single(form, row, seed))
            .filter(item -> isUsed(item, lastHeldOut, rowShare));
    double pairShare = 1;
    if (pairs != null) {
      // A worker keeps each row of its pairs once.
      double fitting = (double) data.rows() <= room ? bytes / BYTES_OF_A_PAIR : room / 3;
      double seen = Math.min(fitting, (double) plan.steps() * plan.pairsPerStep());
      double share =
          Math.min(1, (workers * seen + pairs.heldOut().size()) / (double) pairs.usable());
      long last = pairs.heldOut().get(pairs.heldOut().size() - 1).key();
      items = items.union(pairs.rdd().filter(pair -> isUsed(pair, last, share)));
      pairShare = share;
    }
    JavaRDD<AutoencoderShard> rdd =
        Transfers.partitionBy(items.keyBy(item -> Hashes.mix(seed, item.key())), workers)
            .values()
            .mapPartitions(dealt -> List.of(gather(dealt, seed)).iterator());
    return new Dealt(new Cached<>(rdd), rowShare, pairShare);
  }

  private static MeasuredPair single(RowScaling form, double[] row, long seed) {
    return new MeasuredPair(
        List.of(FloatRows.narrow(form.standardised(row))), 0, Sample.key(row, seed));
  }

  private static boolean isUsed(MeasuredPair item, long lastHeldOut, double share) {
    return item.key() > lastHeldOut && item.key() <= (long) (share * Long.MAX_VALUE);
  }

  private static AutoencoderShard gather(Iterator<MeasuredPair> items, long seed) {
    Map<Long, float[]> rows = new TreeMap<>();
    Map<Long, MeasuredPair> pairs = new TreeMap<>();
    Map<FloatBuffer, float[]> known = new HashMap<>();
    items.forEachRemaining(
        item -> {
          long place = Hashes.mix(seed, item.key());
          List<float[]> shared =
              item.rows().stream()
                  .map(row -> known.computeIfAbsent(FloatBuffer.wrap(row), FloatBuffer::array))
                  .toList();
          if (shared.size() == 1) {
            rows.put(place, shared.get(0));
          } else {
            pairs.put(place, new MeasuredPair(shared, item.distance(), item.key()));
          }
        });
    return new AutoencoderShard(
        rows.values().toArray(float[][]::new), pairs.values().toArray(MeasuredPair[]::new));
  }
}
