package geodesic.spark.train;

import geodesic.internal.geometry.Chart;
import geodesic.internal.geometry.Hashes;
import geodesic.internal.geometry.Vectors;
import geodesic.internal.storage.Tensor;
import java.util.List;
import java.util.TreeMap;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * The training points, dealt to the workers by their {@linkplain Sample#key keys}. Each shard is
 * thus a shuffled, uniform part of the data without duplicates, even of input sorted by position.
 *
 * @param rdd one partition for each worker, holding one array of points in the chart
 * @param share the share of the distinct points that was dealt
 */
record Shards(JavaRDD<float[][]> rdd, double share) implements AutoCloseable {
  private static final long MOST_BYTES = 128 << 20;

  /** Shuffles once, and only as many points as the workers can hold and will get to see. */
  static Shards deal(
      JavaRDD<double[]> points,
      Survey survey,
      Recipe recipe,
      long distinct,
      int workers,
      long seed) {
    double perWorker =
        Math.min(
            (double) recipe.steps() * recipe.batch(), MOST_BYTES / (4.0 * recipe.dimension() + 96));
    double share =
        Math.min(1, Math.max(perWorker * workers, 2.0 * survey.points().length) / distinct);
    long lowest = survey.lastHeldOutKey();
    long highest = (long) (share * Long.MAX_VALUE);
    Chart chart = survey.chart();
    double horizon = survey.horizon();
    JavaRDD<float[][]> rdd =
        points
            .filter(
                point -> {
                  long key = Sample.key(point, seed);
                  return key > lowest
                      && key <= highest
                      && Vectors.distance(point, chart.origin()) <= horizon * chart.scale();
                })
            .keyBy(point -> Hashes.mix(seed, Sample.key(point, seed)))
            .mapValues(point -> Tensor.of(chart.toChart(point), chart.axes().length).floats())
            .partitionBy(new HashPartitioner(workers))
            .mapPartitions(
                entries -> {
                  TreeMap<Long, float[]> sorted = new TreeMap<>();
                  entries.forEachRemaining(entry -> sorted.put(entry._1(), entry._2()));
                  return List.<float[][]>of(sorted.values().toArray(float[][]::new)).iterator();
                });
    return new Shards(rdd.persist(StorageLevel.MEMORY_AND_DISK()), share);
  }

  @Override
  public void close() {
    rdd.unpersist(false);
  }
}
