package geodesic.spark.solve;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.model.Geometry;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Turns pairs into the paths table. {@link Ends} says what is shuffled. */
public final class SolveJob {
  /** Several tasks for each core, so that none is left waiting long for the last. */
  private static final int TASKS_PER_CORE = 6;

  private static final int FEWEST_PAIRS_PER_TASK = 2000;

  /** Coordinates that one task writes: a file of some 128 MB. */
  private static final double NUMBERS_PER_TASK = 32e6;

  private static final double NUMBERS_PER_BATCH = 1e6;

  private final SparkSession spark;
  private final Geometry geometry;
  private final SolverOptions options;
  private final Ends ends;
  private final Pairs pairs;
  private final JavaRDD<Request> requests;

  /** Joins the pairs to their points. Solves nothing yet. */
  public SolveJob(Geometry geometry, PointTable points, Pairs pairs, SolverOptions options) {
    this(geometry, points, pairs, options, Ends.BROADCAST_BYTES);
  }

  SolveJob(
      Geometry geometry,
      PointTable points,
      Pairs pairs,
      SolverOptions options,
      long broadcastBytes) {
    points.requireUniqueIds();
    this.geometry = geometry;
    this.options = options;
    this.pairs = pairs;
    spark = points.rows().sparkSession();
    ends = new Ends(points, broadcastBytes);
    requests = ends.of(pairs, tasks());
  }

  private double numbersPerPath() {
    return (options.segmentsOr(geometry.segments()) + 1.0) * geometry.dimension();
  }

  private int tasks() {
    long cores = spark.sparkContext().defaultParallelism();
    long waves =
        Math.max(1, Math.min(TASKS_PER_CORE, pairs.count() / cores / FEWEST_PAIRS_PER_TASK));
    long bySize =
        (long) Math.ceil(pairs.count() * numbersPerPath() / NUMBERS_PER_TASK / (double) cores);
    return (int)
        Math.max(1, Math.min(Math.min(pairs.count(), 1 << 20), cores * Math.max(waves, bySize)));
  }

  /** One row for each pair. The pairs are solved, and counted, by each action on it. */
  public Dataset<Row> paths(Tally tally) {
    Broadcast<SharedSolver> solver =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .broadcast(new SharedSolver(geometry, options));
    int batchSize = (int) Math.max(1, Math.min(504, NUMBERS_PER_BATCH / numbersPerPath()));
    return spark.createDataFrame(
        requests.mapPartitions(part -> new PathRows(part, solver.value().get(), batchSize, tally)),
        PathRows.schema(ends.columns(pairs)));
  }
}
