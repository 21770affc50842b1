package geodesic.spark.internal.jobs.evaluate;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Random choices of a few labelled points a class. Each leaves out the points that it tests. */
final class FewLabelDraws {
  /** The labels for each class in the tasks with few labels. */
  static final int FEW = 4;

  /** Each point is tested in so many draws. */
  private static final int ROUNDS = 4;

  private final int[] classes;
  private final int[] folds;
  private final int queries;

  /** Draw n tests the fold n modulo the number of folds. */
  private final int[][] draws = new int[ROUNDS * LabelledSample.FOLDS][];

  /** The queries are the sample's first points. */
  FewLabelDraws(LabelledSample sample, int queries, long seed) {
    classes = sample.classes();
    folds = sample.folds();
    this.queries = queries;
    SplittableRandom random = new SplittableRandom(seed);
    Arrays.setAll(draws, n -> sample.few(n % LabelledSample.FOLDS, FEW, random));
  }

  private IntStream drawsThatTest(int query) {
    return IntStream.range(0, ROUNDS).map(round -> round * LabelledSample.FOLDS + folds[query]);
  }

  /** The share of a query's draws in which the nearest labelled point has its class. */
  double byNearest(int query, int[] nearestFirst) {
    int[] ranks = new int[classes.length];
    for (int rank = 0; rank < nearestFirst.length; rank++) {
      ranks[nearestFirst[rank]] = rank;
    }
    return drawsThatTest(query)
        .map(n -> nearestFirst[Arrays.stream(draws[n]).map(i -> ranks[i]).min().orElseThrow()])
        .mapToDouble(found -> classes[found] == classes[query] ? 1 : 0)
        .average()
        .orElseThrow();
  }

  /**
   * The same share for each query, under a classifier.
   *
   * @param training fits a classifier to the points with some indexes. The classifier maps an index
   *     to a class.
   */
  double[] byClassifier(Function<int[], IntUnaryOperator> training) {
    List<int[]> predicted =
        Arrays.stream(draws)
            .parallel()
            .map(few -> IntStream.range(0, queries).map(training.apply(few)).toArray())
            .toList();
    double[] shares = new double[queries];
    Arrays.setAll(
        shares,
        query ->
            drawsThatTest(query)
                .mapToDouble(n -> predicted.get(n)[query] == classes[query] ? 1 : 0)
                .average()
                .orElseThrow());
    return shares;
  }
}
