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
import geodesic.spark.internal.jobs.table.ChunkSizes;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.TaskProgress;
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

  /** Of so many random pairs one is solved, so that the few short ones can be found. */
  private static final int DRAWN_FOR_ONE = 16;

  /** A route over the neighbour graph costs a good part of what its solution does. */
  private static final int DRAWN_ON_GRAPH = 3;

  static Estimation of(
      SparkSession spark,
      SharedTable table,
      long seed,
      ResumeState resumeState,
      Feedback feedback) {
    SparkContext context = spark.sparkContext();
    boolean usesGraph = table.value().solver.geometry().usesGraph();
    DistanceMethod method =
        usesGraph ? DistanceMethod.NEIGHBOUR_GRAPH : landmarks(spark, table, resumeState, feedback);
    int drawnForOne = usesGraph ? DRAWN_ON_GRAPH : DRAWN_FOR_ONE;

    Correction correction =
        Correction.fit(
            Transfers.collect(
                Transfers.parallelize(
                        context, numbers(0, FITTED_BATCHES), context.defaultParallelism())
                    .flatMap(
                        n ->
                            sample(
                                    table.value(),
                                    method,
                                    Correction.NONE,
                                    drawnForOne,
                                    Hashes.mix(seed, n))
                                .stream()
                                .filter(pair -> pair[0] > 0)
                                .iterator())));
    double[] errors =
        Transfers.collect(
                Transfers.parallelize(
                        context,
                        numbers(FITTED_BATCHES, CHECKED_BATCHES),
                        context.defaultParallelism())
                    .flatMap(
                        n ->
                            sample(table.value(), method, correction, 1, Hashes.mix(seed, n))
                                .iterator()))
            .stream()
            .mapToDouble(pair -> Math.abs(pair[0] / pair[1] - 1))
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
   * The estimate and the solved distance of some random pairs.
   *
   * @param drawnForOne above 1, the choice leans towards short pairs
   */
  private static List<double[]> sample(
      TablePoints table, DistanceMethod method, Correction correction, int drawnForOne, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int drawn = PAIRS_TOGETHER * drawnForOne;
    int[] sources = random.ints(drawn, 0, table.sources.size()).toArray();
    int[] targets = random.ints(drawn, 0, table.targets.size()).toArray();
    List<Distance> estimated = method.of(table, correction).measure(sources, targets);
    List<Integer> usable =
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
    int count = Math.min(PAIRS_TOGETHER, usable.size());
    int[] chosen = new int[count];
    Arrays.setAll(
        chosen,
        n ->
            usable.get(
                drawnForOne == 1 ? n : (int) (usable.size() * Math.pow((n + 0.5) / count, 2))));
    List<Distance> solved =
        table.solve(
            Arrays.stream(chosen).map(n -> sources[n]).toArray(),
            Arrays.stream(chosen).map(n -> targets[n]).toArray());
    return IntStream.range(0, count)
        .filter(n -> solved.get(n).status() == Status.CONVERGED && solved.get(n).distance() > 0)
        .mapToObj(n -> new double[] {estimated.get(chosen[n]).distance(), solved.get(n).distance()})
        .toList();
  }
}
