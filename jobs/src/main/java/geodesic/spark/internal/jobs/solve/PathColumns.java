package geodesic.spark.internal.jobs.solve;

import geodesic.solver.SolverOptions;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Request;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.models.Geometry;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The results of the paths table, for rows that hold their two ends instead of ids. */
public final class PathColumns implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int IDS = 2;

  private final Broadcast<SharedSolvers> solver;
  private final Tally tally;
  private final int batchSize;

  /** Sends the solver to the executors. */
  public PathColumns(SparkSession spark, Geometry geometry, SolverOptions options) {
    SparkContext context = spark.sparkContext();
    solver = new SharedSolvers(geometry, options).broadcast(spark);
    tally = Tally.unseen(context);
    batchSize = Batches.size(geometry.numbersPerPath(options));
  }

  /** The columns, from status to path. */
  public static List<StructField> fields() {
    StructType ids =
        new StructType().add("source", DataTypes.LongType).add("target", DataTypes.LongType);
    List<StructField> all = List.of(PathRows.schema(ids).fields());
    return all.subList(IDS, all.size());
  }

  /** How many pairs to solve at a time. */
  public int batchSize() {
    return batchSize;
  }

  /** For one task: the function from a batch of ends to each one's values. */
  public Function<List<double[][]>, List<List<Object>>> startTask() {
    PathRows rows = new PathRows(solver.value().solver(), tally);
    return batch ->
        rows.of(batch.stream().map(ends -> new Request(new Object[IDS], ends)).toList()).stream()
            .map(PathColumns::results)
            .toList();
  }

  private static List<Object> results(Row row) {
    return IntStream.range(IDS, row.size()).mapToObj(row::get).toList();
  }
}
