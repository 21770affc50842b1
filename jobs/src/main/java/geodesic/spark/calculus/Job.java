package geodesic.spark.calculus;

import geodesic.solver.Status;
import geodesic.spark.input.SkippedRows;
import geodesic.spark.stream.Tally;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A table that is ready to be computed. {@link CalculusStep} writes it.
 *
 * @param unit what a row is, in the plural
 * @param count the number of rows
 * @param table makes any passes that come first, then gives the rows, which each action computes
 *     and counts
 * @param skipped the bad rows of each input, by its name
 * @param advice for a status, the end of a sentence about the rows that have it
 * @param remark the same for the rows that the tally counts as remarkable
 */
public record Job(
    String unit,
    long count,
    Supplier<Function<Tally, Dataset<Row>>> table,
    Map<String, SkippedRows> skipped,
    Map<Status, String> advice,
    String remark) {
  static final String FAR =
      "far from the training data. Were both encoded and scaled the same way?";
}
