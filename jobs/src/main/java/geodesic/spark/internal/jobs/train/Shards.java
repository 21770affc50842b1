package geodesic.spark.internal.jobs.train;

import geodesic.internal.format.Tensor;
import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.cluster.Cached;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.training.Rounds;
import geodesic.spark.internal.training.Sample;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;

/**
 * The training points, dealt to the workers by their {@linkplain Sample#key keys}. Each shard is
 * thus a shuffled, uniform part of the data without duplicates, even of input sorted by position.
 *
 * @param cached one partition for each worker, holding one array of points in normalised
 *     coordinates
 * @param share the share of the distinct points that was dealt
 */
record Shards(Cached<float[][]> cached, double share) implements AutoCloseable {
  private static final long MOST_BYTES = 128 << 20;

  /** The heap that a point takes beside its coordinates, while a shard is sorted. */
  private static final int BYTES_PER_POINT = 96;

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
            (double) recipe.steps() * recipe.batch(),
            MOST_BYTES / (4.0 * recipe.dimension() + BYTES_PER_POINT));
    double share =
        Math.min(1, Math.max(perWorker * workers, 2.0 * survey.points().length) / distinct);
    long lowest = survey.lastHeldOutKey();
    long highest = (long) (share * Long.MAX_VALUE);
    Normalisation normalisation = survey.normalisation();
    double horizon = survey.horizon();
    JavaPairRDD<Long, float[]> keyed =
        points
            .filter(
                point -> {
                  long key = Sample.key(point, seed);
                  return key > lowest
                      && key <= highest
                      && Vectors.distance(point, normalisation.origin())
                          <= horizon * normalisation.scale();
                })
            .keyBy(point -> Hashes.mix(seed, Sample.key(point, seed)))
            .mapValues(
                point ->
                    Tensor.of(normalisation.normalise(point), normalisation.dimension()).floats());
    JavaRDD<float[][]> rdd =
        Transfers.partitionBy(keyed, workers)
            .mapPartitions(
                entries -> {
                  TreeMap<Long, float[]> sorted = new TreeMap<>();
                  entries.forEachRemaining(entry -> sorted.put(entry._1(), entry._2()));
                  return List.<float[][]>of(sorted.values().toArray(float[][]::new)).iterator();
                });
    return new Shards(new Cached<>(rdd), share);
  }

  @Override
  public void close() {
    cached.close();
  }

  /** The rounds that train a projection. */
  Rounds<float[][]> rounds(Recipe recipe, long seed) {
    Rounds.Worker<float[][]> worker =
        (points, start, turn) -> {
          if (points.length == 0) {
            return Optional.empty();
          }
          Supplier<float[]> samples = turn.walk(points, recipe.batch());
          return Optional.of(
              recipe.isPaper()
                  ? new PaperDenoiser(recipe, samples, turn.random())
                      .train(start, turn.first(), turn.end())
                  : new Denoiser(recipe, samples, turn.random())
                      .train(start, turn.first(), turn.end()));
        };
    // The paper's recipe takes many more steps, and smaller ones.
    int longest = recipe.isPaper() ? 10 * Rounds.LONGEST : Rounds.LONGEST;
    double outerRate = Defaults.outerRate(recipe, cached.rdd().getNumPartitions());
    return new Rounds<>(cached.rdd(), worker, recipe.steps(), longest, outerRate, seed);
  }
}
