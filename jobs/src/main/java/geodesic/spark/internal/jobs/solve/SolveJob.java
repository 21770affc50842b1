package geodesic.spark.internal.jobs.solve;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.IdJoin;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.models.Geometry;
import java.util.Arrays;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StructType;

/** Turns pairs into the paths table. {@link Ends} says what is shuffled. */
public final class SolveJob {
  private final SparkSession spark;
  private final Geometry geometry;
  private final SolverOptions options;
  private final Ends ends;
  private final Pairs pairs;

  /** Checks the ids. Solves nothing yet. */
  public SolveJob(Geometry geometry, PointTable points, Pairs pairs, SolverOptions options) {
    this(geometry, points, pairs, options, IdJoin.BROADCAST_BYTES);
  }

  SolveJob(
      Geometry geometry,
      PointTable points,
      Pairs pairs,
      SolverOptions options,
      long broadcastBytes) {
    points.requireUniqueIds();
    if (pairs instanceof Pairs.Random) {
      Ends.requireTwo(points);
    }
    this.geometry = geometry;
    this.options = options;
    this.pairs = pairs;
    spark = points.rows().sparkSession();
    ends = new Ends(points, broadcastBytes);
  }

  /** The number of tasks that suits this cluster. */
  int tasks() {
    return Batches.tasks(spark, pairs.count(), geometry.numbersPerPath(options));
  }

  /** One row for each pair. The pairs are solved, and counted, by each action on it. */
  public Dataset<Row> paths(Tally tally) {
    return paths(tasks()).apply(tally);
  }

  Function<Tally, Dataset<Row>> paths(int tasks) {
    StructType schema = PathRows.schema(ends.columns(pairs));
    // An array that travels along is in one of Scala's collections.
    return Arrays.stream(ends.columns(pairs).fields())
            .anyMatch(field -> field.dataType() instanceof ArrayType)
        ? tally -> spark.createDataFrame(rows(tasks, tally), schema)
        : Job.table(spark, schema, tally -> rows(tasks, tally));
  }

  private JavaRDD<Row> rows(int tasks, Tally tally) {
    Broadcast<SharedSolver> solver =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .broadcast(new SharedSolver(geometry, options));
    int batchSize = Batches.size(geometry.numbersPerPath(options));
    return ends.of(pairs, tasks)
        .mapPartitions(
            part ->
                new Batches<>(
                    part, batchSize, request -> 1, new PathRows(solver.value().get(), tally)::of));
  }
}
