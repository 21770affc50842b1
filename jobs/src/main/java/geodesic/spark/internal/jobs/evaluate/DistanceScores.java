package geodesic.spark.internal.jobs.evaluate;

import geodesic.internal.labels.LogisticRegression;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.spark.internal.jobs.evaluate.Evaluation.Comparison;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Scores distances by how well they find a point's class, and classifiers that have few labels. A
 * geodesic distance is approximated by the length of its route over the graph.
 */
final class DistanceScores {
  static final int MOST_QUERIES = 500;
  private static final String NO_GAIN = "Use straight lines: nothing else is clearly better.";

  private final LabelledSample sample;
  private final SampleOnGraph onGraph;
  private final int queries;
  private final FewLabelDraws draws;
  private final double[][] straight;
  private final PairedScores retrieval = new PairedScores();
  private final PairedScores fewLabels = new PairedScores();

  /** What one distance scores at each query, in the two tasks. */
  private record Scored(double[] precisions, double[] accuracies) {}

  /** Scores the baselines, which need no geodesics. */
  DistanceScores(LabelledSample sample, SampleOnGraph onGraph, int mostQueries, long seed) {
    this.sample = sample;
    this.onGraph = onGraph;
    queries = Math.min(Math.min(MOST_QUERIES, mostQueries), sample.labelled());
    draws = new FewLabelDraws(sample, queries, seed);
    double[][] points = Arrays.copyOf(sample.points(), sample.labelled());
    straight =
        IntStream.range(0, queries)
            .parallel()
            .mapToObj(query -> distances(points, query))
            .toArray(double[][]::new);
    addRival("straight lines", score(query -> straight[query]));
    double[][] directions = Arrays.stream(points).map(Vectors::unit).toArray(double[][]::new);
    addRival("cosine", score(query -> distances(directions, query)));
    fewLabels.addRival("logistic regression", regressionOn(onGraph.positions));
    fewLabels.addRival("label spreading", draws.byClassifier(onGraph::spreadFrom));
  }

  private static double[] distances(double[][] points, int from) {
    return Arrays.stream(points).mapToDouble(to -> Vectors.distance(points[from], to)).toArray();
  }

  private double[] regressionOn(float[][] features) {
    return draws.byClassifier(
        few -> {
          LogisticRegression fitted =
              new LogisticRegression(
                  Arrays.stream(few).mapToObj(i -> features[i]).toArray(float[][]::new),
                  Arrays.stream(few).map(i -> sample.classes()[i]).toArray());
          return index -> fitted.predict(features[index]);
        });
  }

  /** Adds a metric's routes. Points that are off the data rank last, by their straight lines. */
  void addRoutes(String method, GraphRouter router) {
    Endpoint[] ends = router.locate(Arrays.copyOf(sample.points(), sample.labelled()));
    addOurs(
        method,
        score(
            query -> {
              double[] toSamples = router.distancesFrom(ends[query]);
              return Arrays.stream(ends)
                  .mapToDouble(end -> router.distance(ends[query], toSamples, end))
                  .toArray();
            }));
  }

  /** Adds routes over the links of all points. */
  void addRoutes(String method, SampleAmongAll amongAll) {
    addOurs(method, score(amongAll::distancesFrom));
  }

  /** Adds the vectors of {@code embed}. */
  void addVectors() {
    double[][] vectors =
        Arrays.stream(onGraph.vectors, 0, sample.labelled())
            .map(Floats::widened)
            .toArray(double[][]::new);
    addOurs("embed", score(query -> distances(vectors, query)));
    fewLabels.addOurs("embed and logistic regression", regressionOn(onGraph.vectors));
  }

  private void addRival(String method, Scored scored) {
    retrieval.addRival(method, scored.precisions);
    fewLabels.addRival(method, scored.accuracies);
  }

  private void addOurs(String method, Scored scored) {
    retrieval.addOurs(method, scored.precisions);
    fewLabels.addOurs(method, scored.accuracies);
  }

  private Scored score(IntFunction<double[]> distances) {
    Scored scored = new Scored(new double[queries], new double[queries]);
    IntStream.range(0, queries)
        .parallel()
        .forEach(
            query -> {
              int[] order = ranking(query, distances.apply(query));
              scored.precisions[query] = averagePrecision(query, order);
              scored.accuracies[query] = draws.byNearest(query, order);
            });
    return scored;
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
        hits++;
        sum += hits / (rank + 1.0);
      }
    }
    return sum / hits;
  }

  List<Comparison> comparisons() {
    return List.of(
        retrieval.compare(
            "retrieval",
            "Finding the other points of a point's class (mean average precision)",
            NO_GAIN),
        fewLabels.compare(
            "nearest_label",
            "Classifying with up to "
                + FewLabelDraws.FEW
                + " labels a class, by the nearest of them unless a classifier is named (accuracy)",
            NO_GAIN));
  }
}
