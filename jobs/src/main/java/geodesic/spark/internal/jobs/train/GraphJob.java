package geodesic.spark.internal.jobs.train;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.FloatNormalisation;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import geodesic.spark.internal.training.Sample;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;

/**
 * Builds the training points' neighbour graph. The points are indexed on the driver and broadcast,
 * and tasks search for their neighbours. Nothing is shuffled.
 */
final class GraphJob {
  /** The most samples in a graph, and the most numbers in them. Each JVM holds them all. */
  static final int MOST_SAMPLES = 200_000;

  static final int MOST_NUMBERS = 1 << 25;

  private static final int SAMPLES_PER_TASK = 4096;
  private static final int CONVERTED_TOGETHER = 256;

  /** The count of distinct points is an estimate, so this many times the share is read. */
  private static final double SURPLUS = 1.05;

  private record Keyed(long key, float[] position) implements Serializable {}

  private GraphJob() {}

  /** The links of all distinct points, or else of a uniform sample. Outliers are left out. */
  static Links run(
      JavaRDD<double[]> points, Sample sample, Survey survey, long seed, Feedback feedback) {
    float[][] positions = positions(points, sample, survey, seed);
    int count = positions.length;
    int[] origins = new int[count];
    InvertedIndex index = InvertedIndex.of(positions, origins);
    boolean[] isHeldOut = new boolean[count];
    for (int i = 0; i < count; i++) {
      isHeldOut[i] = origins[i] < survey.heldOut();
    }
    SparkContext context = points.context();
    Broadcast<InvertedIndex> shared = Transfers.broadcast(context, index);
    int tasks = Math.max(context.defaultParallelism(), count / SAMPLES_PER_TASK);
    try (Progress progress = feedback.progress("Linking neighbours", "", Progress.UNKNOWN)) {
      progress.detail(String.format(Locale.ROOT, "%,d points", count));
      int[] neighbours =
          Transfers.collect(
                  Transfers.tasks(context, tasks)
                      .map(
                          task ->
                              NeighbourGraph.search(
                                  shared.value(),
                                  (int) ((long) task * count / tasks),
                                  (int) ((task + 1L) * count / tasks),
                                  Links.SEARCHED)))
              .stream()
              .flatMapToInt(Arrays::stream)
              .toArray();
      return new Links(index, neighbours, isHeldOut);
    } finally {
      shared.destroy();
    }
  }

  /** In normalised coordinates, by rising {@linkplain Sample#key key}. */
  private static float[][] positions(
      JavaRDD<double[]> points, Sample sample, Survey survey, long seed) {
    if (!sample.isFull()) {
      return Arrays.stream(survey.points()).map(Floats::of).toArray(float[][]::new);
    }
    Normalisation normalisation = survey.normalisation();
    int most = Math.min(MOST_SAMPLES, MOST_NUMBERS / normalisation.axes().length);
    long highest = (long) (SURPLUS * most / (double) sample.distinct() * Long.MAX_VALUE);
    double horizon = survey.horizon() * normalisation.scale();
    TreeMap<Long, float[]> sorted = new TreeMap<>();
    Transfers.collect(
            points.mapPartitions(
                part -> {
                  FloatNormalisation floats = new FloatNormalisation(normalisation);
                  Map<Long, double[]> kept = new HashMap<>();
                  Map<Long, Keyed> converted = new HashMap<>();
                  while (part.hasNext()) {
                    double[] point = part.next();
                    long key = Sample.key(point, seed);
                    if (key <= highest
                        && Vectors.distance(point, normalisation.origin()) <= horizon) {
                      kept.put(key, point);
                    }
                    if (kept.size() == CONVERTED_TOGETHER || !part.hasNext()) {
                      Iterator<float[]> positions =
                          List.of(floats.normalise(kept.values().toArray(double[][]::new)))
                              .iterator();
                      kept.keySet().forEach(k -> converted.put(k, new Keyed(k, positions.next())));
                      kept.clear();
                    }
                  }
                  return converted.values().iterator();
                }))
        .forEach(point -> sorted.put(point.key, point.position));
    return sorted.values().stream().limit(most).toArray(float[][]::new);
  }
}
