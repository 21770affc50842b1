package geodesic.spark.internal.jobs.evaluate;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.spark.internal.jobs.evaluate.Evaluation.Comparison;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Scores distances by how well they find a point's class. Geodesics are taken as their routes. */
final class DistanceScores {
  /** The labels for each class in the tasks with few labels. */
  static final int FEW = 4;

  private static final int MOST_QUERIES = 500;
  private static final int DRAWS = 20;
  private static final String NO_GAIN =
      "Use straight lines: no geodesic distance is clearly better.";

  private final LabelledSample sample;
  private final int queries;

  /** For each draw, the few points that keep their labels. */
  private final int[][] draws;

  private final double[][] straight;
  private final PairedScores retrieval = new PairedScores();
  private final PairedScores nearest = new PairedScores();

  DistanceScores(LabelledSample sample, long seed) {
    this.sample = sample;
    queries = Math.min(MOST_QUERIES, sample.labelled());
    SplittableRandom random = new SplittableRandom(seed);
    int[][] members = sample.members();
    draws =
        Stream.generate(() -> LabelledSample.few(members, FEW, random))
            .limit(DRAWS)
            .toArray(int[][]::new);
    double[][] points = sample.points();
    straight =
        IntStream.range(0, queries)
            .parallel()
            .mapToObj(
                query ->
                    IntStream.range(0, sample.labelled())
                        .mapToDouble(i -> Vectors.distance(points[query], points[i]))
                        .toArray())
            .toArray(double[][]::new);
    add("straight lines", query -> straight[query]);
  }

  /** Adds a metric's routes. Points that are off the data rank last, by their straight lines. */
  void add(String method, GraphRouter router) {
    Endpoint[] ends = router.locate(Arrays.copyOf(sample.points(), sample.labelled()));
    add(
        method,
        query -> {
          double[] toSamples = router.distancesFrom(ends[query]);
          return Arrays.stream(ends)
              .mapToDouble(end -> router.distance(ends[query], toSamples, end))
              .toArray();
        });
  }

  private void add(String method, IntFunction<double[]> distances) {
    double[] precisions = new double[queries];
    double[] accuracies = new double[queries];
    IntStream.range(0, queries)
        .parallel()
        .forEach(
            query -> {
              int[] order = ranking(query, distances.apply(query));
              precisions[query] = averagePrecision(query, order);
              accuracies[query] = accuracy(query, order);
            });
    retrieval.add(method, precisions);
    nearest.add(method, accuracies);
  }

  /** All other labelled points, nearest first. */
  private int[] ranking(int query, double[] distances) {
    Comparator<Integer> order =
        Comparator.<Integer>comparingDouble(i -> distances[i])
            .thenComparingDouble(i -> straight[query][i]);
    return IntStream.range(0, distances.length)
        .filter(i -> i != query)
        .boxed()
        .sorted(order)
        .mapToInt(i -> i)
        .toArray();
  }

  private double averagePrecision(int query, int[] order) {
    int hits = 0;
    double sum = 0;
    for (int rank = 0; rank < order.length; rank++) {
      if (sample.classes()[order[rank]] == sample.classes()[query]) {
        sum += ++hits / (rank + 1.0);
      }
    }
    return sum / hits;
  }

  private double accuracy(int query, int[] order) {
    int[] ranks = new int[sample.labelled()];
    ranks[query] = order.length;
    for (int rank = 0; rank < order.length; rank++) {
      ranks[order[rank]] = rank;
    }
    long right =
        Arrays.stream(draws)
            .mapToInt(few -> order[Arrays.stream(few).map(i -> ranks[i]).min().orElseThrow()])
            .filter(found -> sample.classes()[found] == sample.classes()[query])
            .count();
    return (double) right / DRAWS;
  }

  List<Comparison> comparisons() {
    return List.of(
        retrieval.compare(
            "retrieval",
            "Finding the other points of a point's class (mean average precision)",
            NO_GAIN),
        nearest.compare(
            "nearest_label",
            "Taking the class of the nearest labelled point, with up to "
                + FEW
                + " labels a class (accuracy)",
            NO_GAIN));
  }
}
