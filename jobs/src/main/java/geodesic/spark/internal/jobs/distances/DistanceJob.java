package geodesic.spark.internal.jobs.distances;

import geodesic.BadInputException;
import geodesic.internal.linalg.Hashes;
import geodesic.internal.model.TrainingSamples;
import geodesic.metric.Metric;
import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.input.SkippedRows;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.graph.GraphMemory;
import geodesic.spark.internal.jobs.solve.SolveStep;
import geodesic.spark.internal.jobs.table.ChunkSizes;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.progress.Feedback;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.commons.io.FileUtils;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Makes a table of distances. The package's description says which class computes which table. */
public final class DistanceJob {
  /**
   * Estimates and routes are cheaper than solved pairs, so their chunks hold this many times more
   * rows.
   */
  private static final int ESTIMATES_FOR_ONE = 40;

  private static final int ROUTES_FOR_ONE = 400;

  /** About what a row with short ids takes in Parquet. */
  private static final int BYTES_PER_ROW = 10;

  /** From this many solved rows on, the user is told of {@code --fast}. */
  private static final long MANY_SOLVED_ROWS = 1_000_000;

  /** Estimates with a larger median error bring a warning. */
  private static final double DOUBTFUL_ERROR = 0.05;

  /** The end of the summary's warning on the rows whose search ran out of candidates. */
  public static final String ENDED_EARLY =
      "belong to a search that ended early, so a nearer point may exist. Raise --max-candidates.";

  /** With more targets than this for each point of the graph, routes rank the nearest poorly. */
  private static final int MANY_TARGETS_PER_SAMPLE = 4;

  private final SparkSession spark;
  private final SharedSolvers solvers;
  private final Side sources;
  private final Side targets;
  private final boolean isOneSet;
  private final DistanceOptions options;
  private final StructType schema;
  private final Map<String, SkippedRows> skipped;
  private final long rows;

  /** The rows for each source, or 0 for all pairs. */
  private final int k;

  private final boolean areEstimates;

  /** Whether the entries are lengths of routes over the neighbour graph. */
  private final boolean areRoutes;

  /** Whether the routes run over the links of all points, of which the model holds a part. */
  private final boolean isOverAllPoints;

  private @Nullable Estimation estimation;

  /**
   * Checks the points, and solves nothing yet.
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
    // Under diffusion a route's length is the distance itself.
    boolean isDiffusion = geometry.metric().equals(Metric.diffusion());
    solvers = new SharedSolvers(geometry.forScaledPoints(), solverOptions, !isDiffusion);
    if (options.fast() && !isDiffusion && !geometry.model().hasLandmarks()) {
      throw new BadInputException(
          "--fast needs landmarks: a trained model, or your own manifold with --samples.");
    }
    if (to != null && to.dimension() != points.dimension()) {
      throw new BadInputException(
          "The points of --to have %d coordinates, but those of --points have %d."
              .formatted(to.dimension(), points.dimension()));
    }
    areEstimates = options.fast() && !isDiffusion;
    areRoutes = isDiffusion || (areEstimates && geometry.usesGraph());
    isOverAllPoints = isDiffusion && TableGraph.serves(geometry);
    isOneSet = to == null;
    sources = Side.of(geometry.scaled(points));
    targets = to == null ? sources : Side.of(geometry.scaled(to));
    skipped =
        to == null
            ? Map.of("points", points.skipped())
            : Map.of("points", points.skipped(), "to", to.skipped());
    Integer topK = options.topK();
    k = topK == null ? 0 : rowsPerSource(topK);
    rows = TablePlan.count(sources, targets, isOneSet, k);
    if (topK == null ? rows == 0 : k == 0) {
      throw new BadInputException("There is only one point, and so no pair to measure.");
    }
    schema = Distance.schema(idType(sources), idType(targets), topK != null);
  }

  private static DataType idType(Side side) {
    return side.table().rows().schema().fields()[0].dataType();
  }

  /** The wanted number of neighbours, or all the other points if there are fewer. */
  private int rowsPerSource(int wanted) {
    if (wanted < targets.count()) {
      return wanted;
    }
    return (int) targets.count() - (sharesAPoint() ? 1 : 0);
  }

  /** Whether some source is also a target. It collects the targets, so they must be few. */
  private boolean sharesAPoint() {
    if (isOneSet) {
      return true;
    }
    Set<String> known =
        new HashSet<>(Transfers.collect(targets.points().map(DistanceJob::fingerprint)));
    return sources.points().filter(source -> known.contains(fingerprint(source))).count() > 0;
  }

  private static String fingerprint(KeyedPoint point) {
    return Arrays.stream(point.z()).mapToLong(Double::doubleToLongBits).reduce(0, Hashes::mix)
        + " "
        + point.key();
  }

  /** The table, for a caller who keeps no checkpoints and wants no notes. */
  public Job planQuietly() {
    return plan(ResumeState.NONE, Feedback.silent());
  }

  /** The table as lazy rows. The error of estimates is logged. */
  public Dataset<Row> rows() {
    Dataset<Row> table = planQuietly().lazily(spark);
    accuracy().forEach(LoggerFactory.getLogger(DistanceJob.class)::warn);
    return table;
  }

  /** The table, which tells its size when it is about to be computed. */
  public Job plan(ResumeState state, Feedback feedback) {
    int proposed = ChunkSizes.count(spark, 1 + (rows - 1) / chunkGrowth(), 1, 1);
    return new Job(
        "distances",
        rows,
        k > 0 ? (int) Math.min(proposed, sources.count()) : proposed,
        chunks -> {
          announce(feedback);
          TableRows overAll = isOverAllPoints ? overAllPoints(chunks, state, feedback) : null;
          return overAll != null ? overAll : overBlocks(chunks, state, feedback);
        },
        skipped,
        SolveStep.advice(solvers.options()),
        ENDED_EARLY);
  }

  /** The rows that tasks measure from the coordinates of blocks of points. */
  private TableRows overBlocks(int chunks, ResumeState state, Feedback feedback) {
    Broadcast<PointBlock> from = sources.share();
    SharedTable shared =
        new SharedTable(
            solvers.broadcast(spark), from, isOneSet ? from : targets.share(), isOneSet);
    TablePlan plan =
        new TablePlan(spark, sources, targets, shared, prepare(shared, state, feedback), schema);
    if (plan.searchesBlocks()) {
      feedback.note(
          "The targets are searched in blocks, so the rows are counted only when a wave of that work ends.");
    }
    return plan.rows(chunks);
  }

  /**
   * The rows over the graph of all points. Null for a full table whose graph does not fit in
   * memory.
   */
  private @Nullable TableRows overAllPoints(int chunks, ResumeState state, Feedback feedback) {
    GraphMemory memory = GraphMemory.settled(spark, state);
    Side to = isOneSet ? null : targets;
    VertexTable table = new TableGraph(solvers, sources, to, memory).build(state, feedback);
    if (table != null) {
      return new VertexRows(spark, table, k, chunks, schema);
    }
    feedback.note(
        "Warning: this table %s. It has too many points: %s"
            .formatted(
                k > 0 ? "ranks by straight lines" : "has routes over the model's own points only",
                memory.shortfall()));
    if (k == 0) {
      return null;
    }
    // The task that merges a join's results holds all its rows in memory, so chunks are smaller.
    int merging = (int) Math.min(sources.count(), ChunkSizes.count(spark, rows, 1, 1));
    return new StraightRows(solvers, sources, to, k, state.settle("merging", merging), schema);
  }

  /** How many times more rows a chunk holds than one of solved pairs. */
  private int chunkGrowth() {
    if (k > 0 && !targets.isBroadcast() && !isOverAllPoints) {
      // The task that merges a join's results holds all its rows in memory.
      return 1;
    }
    if (areRoutes && k == 0) {
      return ROUTES_FOR_ONE;
    }
    return areRoutes || areEstimates ? ESTIMATES_FOR_ONE : 1;
  }

  private void announce(Feedback feedback) {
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
    if (rows >= MANY_SOLVED_ROWS
        && !areEstimates
        && !areRoutes
        && solvers.geometry().model().hasLandmarks()) {
      feedback.note("Each row is solved. --fast would estimate them far sooner.");
    }
    TrainingSamples samples = areRoutes ? solvers.geometry().model().contents().samples() : null;
    if (k > 0
        && samples != null
        && !isOverAllPoints
        && targets.count() > (long) MANY_TARGETS_PER_SAMPLE * samples.graph().points().length) {
      feedback.note(
          String.format(
              Locale.ROOT,
              "Warning: these routes run over the model's %,d points, and there are %,d targets. Unless"
                  + " those are copies, their very nearest may be no better than by straight lines."
                  + " Train on the targets, with --graph-only, and use --metric diffusion.",
              samples.graph().points().length,
              targets.count()));
    }
  }

  private TableWork prepare(SharedTable shared, ResumeState state, Feedback feedback) {
    int candidates = options.candidatesFor(k);
    if (!areEstimates) {
      DistanceMethod method = areRoutes ? DistanceMethod.NEIGHBOUR_GRAPH : DistanceMethod.SOLVER;
      return new TableWork(method, Correction.NONE, k, candidates, false, areRoutes);
    }
    Estimation fitted = Estimation.of(spark, shared, options.seed(), state, feedback);
    estimation = fitted;
    accuracy().forEach(feedback::note);
    return new TableWork(fitted.method(), fitted.correction(), k, candidates, true, areRoutes);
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
