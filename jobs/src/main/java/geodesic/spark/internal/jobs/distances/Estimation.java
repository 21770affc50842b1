package geodesic.spark.internal.jobs.distances;

import geodesic.internal.format.Tensor;
import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.model.ModelContents;
import geodesic.solver.Geodesic;
import geodesic.solver.Status;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.distances.Correction.Solved;
import geodesic.spark.internal.jobs.table.ChunkSizes;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.TaskProgress;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.LongAccumulator;

/**
 * All that {@code --fast} works out before the table: the routes' links, the correction, and the
 * error of the two on pairs that the correction has not seen.
 *
 * @param errors relative to the full solver, one for each pair that it converged on
 */
record Estimation(DistanceMethod method, Correction correction, double[] errors) {
  private static final String LINKS = "link_lengths";
  private static final int LINKS_TOGETHER = 256;
  private static final int PAIRS_TOGETHER = 100;
  private static final int FITTED_BATCHES = 12;
  private static final int CHECKED_BATCHES = 10;

  /** Short pairs are rare among random ones, so this many are drawn for each that is solved. */
  private static final int DRAWN_FOR_ONE = 16;

  /** The same for routes over the neighbour graph, which cost nearly as much as solving. */
  private static final int DRAWN_ON_GRAPH = 3;

  static Estimation of(
      SparkSession spark,
      SharedTable table,
      long seed,
      ResumeState resumeState,
      Feedback feedback) {
    boolean usesGraph = table.value().solver.geometry().usesGraph();
    DistanceMethod method =
        usesGraph ? DistanceMethod.NEIGHBOUR_GRAPH : landmarks(spark, table, resumeState, feedback);

    Sampling fitting =
        new Sampling(table, method, Correction.NONE, usesGraph ? DRAWN_ON_GRAPH : DRAWN_FOR_ONE);
    List<Solved> fitted = fitting.run(spark, numbers(0, FITTED_BATCHES), seed);
    Correction correction =
        Correction.fit(fitted.stream().filter(pair -> pair.estimate() > 0).toList());

    Sampling checking = new Sampling(table, method, correction, 1);
    double[] errors =
        checking.run(spark, numbers(FITTED_BATCHES, CHECKED_BATCHES), seed).stream()
            .mapToDouble(pair -> Math.abs(pair.estimate() / pair.distance() - 1))
            .toArray();
    return new Estimation(method, correction, errors);
  }

  private static DistanceMethod landmarks(
      SparkSession spark, SharedTable table, ResumeState resumeState, Feedback feedback) {
    Tensor saved = resumeState.checkpoint().get(LINKS);
    double[] lengths = saved != null ? saved.values() : solveLinks(spark, table, feedback);
    resumeState.saveCheckpoint(Map.of(LINKS, Tensor.of(lengths, lengths.length)));
    Broadcast<Estimates> estimates =
        Transfers.broadcast(spark.sparkContext(), new Estimates(lengths));
    return (points, correction) -> estimates.value().distances(points, correction);
  }

  /** The error that this share of the checked pairs stays within. */
  double error(double share) {
    return Scalars.quantile(errors, share);
  }

  private static List<Integer> numbers(int first, int count) {
    return new ArrayList<>(IntStream.range(first, first + count).boxed().toList());
  }

  private static double[] solveLinks(SparkSession spark, SharedTable table, Feedback feedback) {
    int count = Estimates.links(table.value().solver.geometry().model().contents()).size();
    try (TaskProgress progress =
        TaskProgress.track(spark, feedback.progress("Solving", "links between landmarks", count))) {
      LongAccumulator done = progress.counter();
      return Transfers.collect(
              Transfers.parallelize(
                      spark.sparkContext(),
                      numbers(0, (count + LINKS_TOGETHER - 1) / LINKS_TOGETHER),
                      ChunkSizes.count(spark, count, 1, 1))
                  .map(
                      batch -> {
                        double[] lengths = solveLinks(table.value().solver, batch * LINKS_TOGETHER);
                        done.add(lengths.length);
                        return lengths;
                      }))
          .stream()
          .flatMapToDouble(Arrays::stream)
          .toArray();
    }
  }

  private static double[] solveLinks(SharedSolvers solver, int first) {
    ModelContents contents = solver.geometry().model().contents();
    List<Edge> all = Estimates.links(contents);
    List<Edge> links = all.subList(first, Math.min(all.size(), first + LINKS_TOGETHER));
    Function<ToIntFunction<Edge>, double[][]> ends =
        end ->
            links.stream()
                .map(
                    link ->
                        contents
                            .normalisation()
                            .toUser(contents.graph().points()[end.applyAsInt(link)]))
                .toArray(double[][]::new);
    return solver.lengthSolver().solve(ends.apply(Edge::from), ends.apply(Edge::to)).stream()
        .mapToDouble(Geodesic::length)
        .toArray();
  }

  /**
   * Estimates and solves batches of random pairs.
   *
   * @param drawnForOne how many pairs are estimated for each that is solved. Above 1, the choice
   *     favours short pairs.
   */
  private record Sampling(
      SharedTable shared, DistanceMethod method, Correction correction, int drawnForOne)
      implements Serializable {
    List<Solved> run(SparkSession spark, List<Integer> batches, long seed) {
      SparkContext context = spark.sparkContext();
      return Transfers.collect(
          Transfers.parallelize(context, batches, context.defaultParallelism())
              .flatMap(batch -> batch(Hashes.mix(seed, batch)).iterator()));
    }

    private List<Solved> batch(long seed) {
      TablePoints table = shared.value();
      SplittableRandom random = new SplittableRandom(seed);
      int drawn = PAIRS_TOGETHER * drawnForOne;
      int[] sources = random.ints(drawn, 0, table.sources.size()).toArray();
      int[] targets = random.ints(drawn, 0, table.targets.size()).toArray();
      List<Distance> estimated = method.of(table, correction).measure(sources, targets);
      List<Integer> shortestFirst =
          IntStream.range(0, drawn)
              .filter(n -> estimated.get(n).status() == Status.CONVERGED)
              // A point has no distance from itself or from a copy, and so no relative error.
              .filter(
                  n ->
                      !Arrays.equals(
                          table.sources.points()[sources[n]], table.targets.points()[targets[n]]))
              .boxed()
              .sorted(Comparator.comparingDouble(n -> estimated.get(n).distance()))
              .toList();
      int[] chosen = choose(shortestFirst);
      List<Distance> solved =
          table.solve(
              Arrays.stream(chosen).map(n -> sources[n]).toArray(),
              Arrays.stream(chosen).map(n -> targets[n]).toArray());
      return IntStream.range(0, chosen.length)
          .filter(n -> solved.get(n).status() == Status.CONVERGED && solved.get(n).distance() > 0)
          .mapToObj(n -> new Solved(estimated.get(chosen[n]).distance(), solved.get(n).distance()))
          .toList();
    }

    /**
     * Takes the pairs at the squares of evenly spaced quantiles, which crowd towards the short end.
     */
    private int[] choose(List<Integer> shortestFirst) {
      int[] chosen = new int[Math.min(PAIRS_TOGETHER, shortestFirst.size())];
      for (int n = 0; n < chosen.length; n++) {
        double quantile = Math.pow((n + 0.5) / chosen.length, 2);
        chosen[n] =
            shortestFirst.get(drawnForOne == 1 ? n : (int) (shortestFirst.size() * quantile));
      }
      return chosen;
    }
  }
}
