package geodesic.spark.encode;

import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.encode.TableEncoder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Encodes a table's rows as latent points. */
public final class EncodeJob {
  private EncodeJob() {}

  /**
   * Returns the table with {@code z} replaced by its code, an array of float. Every row stays; one
   * that is not finite gets a code of NaNs. A PCA is fitted at once, and the rest is lazy. Rows are
   * shuffled only to spread a network's work, when the table has too few partitions.
   *
   * @throws geodesic.BadInputException if the encoder cannot be read, or does not fit the table
   */
  public static Dataset<Row> encode(PointTable table, EncodeOptions options) {
    return TableEncoder.encode(table, options);
  }

  /**
   * Reads an input as the encoder takes it, and encodes it. Only this gives a pretrained model
   * texts, or images of differing sizes. An empty text gets a code of NaNs.
   *
   * @throws geodesic.BadInputException if the input or the encoder cannot be read, or they do not
   *     fit
   */
  public static Dataset<Row> encode(
      SparkSession spark, String input, InputOptions inputOptions, EncodeOptions options) {
    return TableEncoder.encode(spark, input, inputOptions, options);
  }
}
