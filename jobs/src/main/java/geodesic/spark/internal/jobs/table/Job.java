package geodesic.spark.internal.jobs.table;

import geodesic.solver.Status;
import geodesic.spark.input.SkippedRows;
import geodesic.spark.internal.io.output.ChunkContent;
import geodesic.spark.internal.io.output.ColumnWriter;
import geodesic.spark.internal.io.output.RowChunk;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * A table that is ready to be computed. {@link TableStep} writes it.
 *
 * @param unit what a row is, in the plural
 * @param count the number of rows
 * @param chunks how many partitions suit this cluster; {@link #WHOLE} if the rows of a partition
 *     may differ from run to run, so that the table cannot be resumed
 * @param rows makes any passes that come first, then gives the rows in so many partitions. Each
 *     action on them computes and counts them.
 * @param skipped the bad rows of each input, by its name
 * @param advice for a status, the end of a sentence about the rows that have it. Empty for a table
 *     that has only converged rows, and so no status column.
 * @param remark the same for the rows that the tally counts as remarkable
 */
public record Job(
    String unit,
    long count,
    int chunks,
    IntFunction<Function<Tally, Dataset<Row>>> rows,
    Map<String, SkippedRows> skipped,
    Map<Status, String> advice,
    String remark) {
  /** The chunks of a table that is written in one go. */
  public static final int WHOLE = 0;

  /** The end of a sentence about points that are off the manifold. */
  public static final String FAR =
      "far from the training data. Were both encoded and scaled the same way?";

  /** Rows whose chunks can also write themselves, much faster than Spark writes them. */
  public record Columnar(
      Function<Tally, Dataset<Row>> rows, Function<Tally, JavaRDD<ChunkContent>> chunks)
      implements Function<Tally, Dataset<Row>> {
    @Override
    public Dataset<Row> apply(Tally tally) {
      return rows.apply(tally);
    }
  }

  /**
   * The table of some rows, which write themselves if their columns allow it. Arrays in them are
   * Java's own.
   */
  public static Function<Tally, Dataset<Row>> table(
      SparkSession spark, StructType schema, Function<Tally, JavaRDD<Row>> rows) {
    Function<Tally, Dataset<Row>> table = tally -> spark.createDataFrame(rows.apply(tally), schema);
    return !ColumnWriter.suits(schema)
        ? table
        : new Columnar(
            table,
            tally ->
                rows.apply(tally)
                    .mapPartitions(
                        part -> List.<ChunkContent>of(new RowChunk(schema, part)).iterator()));
  }

  /** The rows, for a caller who writes them and wants no counts. */
  public Dataset<Row> lazily(SparkSession spark) {
    return rows.apply(chunks)
        .apply(new Tally(spark.sparkContext(), spark.sparkContext().longAccumulator()));
  }
}
