package geodesic.spark.internal.jobs.distances;

import geodesic.BadInputException;
import geodesic.metric.Metric;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.input.SkippedRows;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.solve.SharedSolver;
import geodesic.spark.internal.jobs.solve.SolveStep;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Makes a table of distances. The points are broadcast, and each task makes its own pairs, so
 * nothing is shuffled and no JVM holds more than a batch of pairs.
 */
public final class DistanceJob {
  private static final int PAIRS_TOGETHER = 504;

  /** A batch of routes holds a few sources' whole rows, since each source costs one search. */
  private static final int ROUTES_TOGETHER = 1 << 14;

  /** An estimate costs so much less than a solved pair that a chunk holds this many times more. */
  private static final int ESTIMATES_FOR_ONE = 40;

  private static final int ROUTES_FOR_ONE = 400;

  /** What handing a row to Parquet adds to its time, and about what it takes there. */
  private static final double WRITING_SECONDS = 1.5e-6;

  private static final int BYTES_PER_ROW = 10;

  /** The same time where whole columns are written. */
  private static final double COLUMN_SECONDS = 5e-8;

  /** What even a table of one row takes: its tasks and its files. */
  private static final double LEAST_SECONDS = 1;

  private static final double DOUBTFUL_ERROR = 0.05;

  private final SparkSession spark;
  private final TablePoints table;
  private final DistanceOptions options;
  private final StructType schema;
  private final Map<String, SkippedRows> skipped = new HashMap<>();
  private final int k;

  /** Whether the entries are estimates, and whether they are lengths of routes over the graph. */
  private final boolean areEstimates;

  private final boolean areRoutes;
  private @Nullable Estimation estimation;

  /**
   * Collects the points, and solves nothing yet.
   *
   * @param to the targets, or null for a table of one set
   */
  public DistanceJob(
      Geometry geometry,
      PointTable points,
      @Nullable PointTable to,
      SolverOptions solverOptions,
      DistanceOptions options) {
    this.options = options;
    spark = points.rows().sparkSession();
    if (options.fast() && !geometry.model().hasLandmarks()) {
      throw new BadInputException(
          "--fast needs landmarks: a trained model, or your own manifold with --samples.");
    }
    if (to != null && to.dimension() != points.dimension()) {
      throw new BadInputException(
          "The points of --to have %d coordinates, but those of --points have %d."
              .formatted(to.dimension(), points.dimension()));
    }
    // Under diffusion a route's length is the distance itself.
    boolean isDiffusion = geometry.metric().equals(Metric.diffusion());
    areEstimates = options.fast() && !isDiffusion;
    areRoutes = isDiffusion || (areEstimates && geometry.usesGraph());
    PointSet sources = collect(points, "points");
    table =
        new TablePoints(
            new SharedSolver(geometry, solverOptions.withoutNodes()),
            sources,
            to == null ? sources : collect(to, "to"));
    Integer topK = options.topK();
    k = topK == null ? 0 : Math.min(topK, table.targets.size() - (sharesAPoint(topK) ? 1 : 0));
    if (topK == null ? AllPairs.count(table) == 0 : k == 0) {
      throw new BadInputException("There is only one point, and so no pair to measure.");
    }
    schema = Distance.schema(idType(points), idType(to == null ? points : to), topK != null);
  }

  private PointSet collect(PointTable table, String name) {
    table.requireUniqueIds();
    skipped.put(name, table.skipped());
    return PointSet.of(table.rows(), table.count(), table.dimension(), -1);
  }

  private static DataType idType(PointTable table) {
    return table.rows().schema().fields()[0].dataType();
  }

  /** Whether a source is among the targets, where those are so few that it matters. */
  private boolean sharesAPoint(int topK) {
    if (table.targets.size() > topK) {
      return false;
    }
    Map<String, Integer> places = new HashMap<>();
    Arrays.stream(table.targets.ids()).forEach(id -> places.put(id.toString(), places.size()));
    return IntStream.range(0, table.sources.size())
        .anyMatch(
            source -> {
              Integer target = places.get(table.sources.ids()[source].toString());
              return target != null && table.isSame(source, target);
            });
  }

  /** The table, which tells its size and its expected time when it is about to be computed. */
  public Job plan(ResumeState memory, Feedback feedback) {
    return plan(memory, feedback, true);
  }

  /** The table as lazy rows. The error of estimates is logged. */
  public Dataset<Row> rows() {
    Dataset<Row> rows = plan(ResumeState.NONE, Feedback.silent(), false).lazily(spark);
    accuracy().forEach(LoggerFactory.getLogger(DistanceJob.class)::warn);
    return rows;
  }

  private Job plan(ResumeState memory, Feedback feedback, boolean withForecast) {
    long rows = k > 0 ? (long) k * table.sources.size() : AllPairs.count(table);
    int chunks = Batches.tasks(spark, 1 + (rows - 1) / entriesForOneSolved(), 1);
    return new Job(
        "distances",
        rows,
        k > 0 ? Math.min(chunks, table.sources.size()) : chunks,
        count -> {
          announce(rows, feedback);
          Broadcast<TablePoints> shared =
              JavaSparkContext.fromSparkContext(spark.sparkContext()).broadcast(table);
          TableWork work = prepare(shared, memory, feedback);
          Ranges ranges = ranges(work);
          boolean byColumns = k == 0 && DistanceFile.suits(schema);
          if (withForecast) {
            forecast(ranges, rows, byColumns ? COLUMN_SECONDS : WRITING_SECONDS, feedback);
          }
          Function<Tally, Dataset<Row>> table =
              Job.table(spark, schema, tally -> ranges.rows(spark, count, tally));
          return byColumns
              ? new Job.Columnar(table, tally -> work.files(spark, ranges, count, schema, tally))
              : table;
        },
        skipped,
        SolveStep.ADVICE,
        "belong to a search that ended early, so a nearer point may exist. Raise --max-candidates.");
  }

  private int entriesForOneSolved() {
    if (areRoutes && k == 0) {
      return ROUTES_FOR_ONE;
    }
    return areRoutes || areEstimates ? ESTIMATES_FOR_ONE : 1;
  }

  private void announce(long rows, Feedback feedback) {
    Integer topK = options.topK();
    if (topK != null && k < topK) {
      feedback.note(
          "There are too few points for --top-k " + topK + ", so each source gets " + k + ".");
    }
    feedback.note(
        String.format(
            Locale.ROOT,
            "The table has %,d rows, some %s as Parquet.",
            rows,
            FileUtils.byteCountToDisplaySize(rows * BYTES_PER_ROW + 1024)));
  }

  private void forecast(Ranges ranges, long rows, double writingSeconds, Feedback feedback) {
    int cores = spark.sparkContext().defaultParallelism();

    double seconds =
        LEAST_SECONDS + ranges.expectedSeconds(spark) + writingSeconds * (double) rows / cores;
    feedback.note(
        "Expected time for all of it: about %s on %d core(s).%s"
            .formatted(
                Progress.duration(seconds),
                cores,
                seconds > 3600 && !areEstimates && !areRoutes
                    ? " --fast would estimate it far sooner."
                    : ""));
  }

  private TableWork prepare(Broadcast<TablePoints> shared, ResumeState memory, Feedback feedback) {
    int candidates = options.candidatesFor(k);
    if (!areEstimates) {
      DistanceMethod method = areRoutes ? DistanceMethod.NEIGHBOUR_GRAPH : DistanceMethod.SOLVER;
      return new TableWork(shared, method, Correction.NONE, k, candidates, false);
    }
    Estimation fitted = Estimation.of(spark, shared, options.seed(), memory, feedback);
    estimation = fitted;
    accuracy().forEach(feedback::note);
    return new TableWork(shared, fitted.method(), fitted.correction(), k, candidates, true);
  }

  private Ranges ranges(TableWork work) {
    int pairs =
        table.isEuclidean() || areEstimates || areRoutes ? PAIRS_TOGETHER : PAIRS_TOGETHER / 32;
    return k > 0
        ? new Ranges(table.sources.size(), Math.max(1, pairs / k), work)
        : new Ranges(AllPairs.count(table), areRoutes ? ROUTES_TOGETHER : pairs, work);
  }

  /** Once estimates are made, their error against the full solver, by the name of each figure. */
  public Map<String, Double> errors() {
    return estimation == null || estimation.errors().length == 0
        ? Map.of()
        : Map.of(
            "checked_pairs", (double) estimation.errors().length,
            "median_error", estimation.error(0.5),
            "error_95", estimation.error(0.95),
            "worst_error", estimation.error(1));
  }

  /** The same in words. */
  public List<String> accuracy() {
    if (estimation == null) {
      return List.of();
    }
    if (estimation.errors().length == 0) {
      return List.of(
          "Warning: the solver converged on no sampled pair, so the estimates are unchecked.");
    }
    String line =
        String.format(
            Locale.ROOT,
            "The distances are estimates. Against the full solver on %,d random pairs, the median"
                + " error is %.2f%%, 95%% are within %.2f%%, and the worst is %.1f%%.",
            estimation.errors().length,
            100 * estimation.error(0.5),
            100 * estimation.error(0.95),
            100 * estimation.error(1));
    return estimation.error(0.5) > DOUBTFUL_ERROR
        ? List.of(
            line,
            "Warning: routes follow this data's geodesics only roughly. Leave out --fast if you can.")
        : List.of(line);
  }
}
