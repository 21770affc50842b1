package geodesic.spark.internal.jobs.table;

import geodesic.solver.Status;
import geodesic.spark.input.SkippedRows;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A table that is ready to be computed. {@link TableStep} writes it.
 *
 * @param unit what a row is, in the plural
 * @param count the number of rows
 * @param chunks how many chunks suit this cluster; {@link #WHOLE} if the rows of a partition may
 *     differ from run to run, so that the table cannot be resumed
 * @param rows makes any passes that come first, then gives the rows in about so many chunks
 * @param skipped the bad rows of each input, by its name
 * @param advice for a status, the end of a sentence about the rows that have it. Empty for a table
 *     that has only converged rows, and so no status column.
 * @param remark the same for the rows that the tally counts as remarkable
 */
public record Job(
    String unit,
    long count,
    int chunks,
    IntFunction<TableRows> rows,
    Map<String, SkippedRows> skipped,
    Map<Status, String> advice,
    String remark) {
  /** The chunks of a table that is written in one go. */
  public static final int WHOLE = 0;

  /** The end of a sentence about points that are off the manifold. */
  public static final String FAR =
      "far from the training data. Were both encoded and scaled the same way?";

  /** The rows, for a caller who writes them and wants no counts. */
  public Dataset<Row> lazily(SparkSession spark) {
    return rows.apply(chunks).all(Tally.unseen(spark.sparkContext()));
  }
}
