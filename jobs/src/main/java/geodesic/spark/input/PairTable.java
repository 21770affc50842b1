package geodesic.spark.input;

import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.RowSource;
import geodesic.spark.internal.io.Table;
import geodesic.spark.internal.io.Workers;
import geodesic.spark.internal.io.dataframe.FrameRows;
import geodesic.spark.internal.io.reader.TableReader;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Pairs of ids from a file, a folder or a glob: Parquet, text or a .npy array of two columns. Or
 * from a table of the catalog, as {@code table:NAME}.
 */
public final class PairTable {
  private final Table table;

  private PairTable(Table table) {
    this.table = table;
  }

  /**
   * Opens an input and checks all its rows. The options usually describe the points, so only these
   * count here: {@code skipBadRows}; {@code delimiter}, as one more to try; and {@code encoding},
   * for text that is not UTF-8.
   *
   * @throws geodesic.BadInputException if it is missing, lacks a column or has a bad row
   */
  public static PairTable read(SparkSession spark, String path, InputOptions options) {
    InputOptions hints =
        InputOptions.builder()
            .skipBadRows(options.skipBadRows())
            .delimiter(options.delimiter())
            .encoding(options.encoding())
            .build();
    return new PairTable(TableReader.open(spark, Workers.of(spark), path, Role.PAIRS, hints));
  }

  /** Wraps so many rows that start with the ids {@code source} and {@code target}. */
  public static PairTable of(Dataset<Row> rows, long count) {
    return new PairTable(Table.of(FrameRows.of(rows), List.of(), count));
  }

  /**
   * {@code source} and {@code target}, both long or both string and never null, then the columns
   * that travel along. Each action reads the files again.
   */
  public Dataset<Row> rows() {
    return table.rows().frame();
  }

  /** The same rows in the form that is quickest to read. Internal: may change in any release. */
  public RowSource source() {
    return table.rows();
  }

  /** The number of rows, which may be 0. It is known without a Spark job. */
  public long count() {
    return table.count();
  }

  /** Lines for the user on how the input was understood. */
  public List<String> notes() {
    return table.notes();
  }

  /** The size of the files as stored. For a table of the catalog it is an estimate. */
  public long sizeInBytes() {
    return table.bytes();
  }

  /** The rows that were set aside. */
  public SkippedRows skipped() {
    return table.skipped();
  }
}
