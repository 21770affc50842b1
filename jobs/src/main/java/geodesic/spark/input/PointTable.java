package geodesic.spark.input;

import static org.apache.spark.sql.functions.col;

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
import org.jspecify.annotations.Nullable;

/**
 * Points from a file, a folder or a glob, in any of the {@linkplain InputOptions.Format formats},
 * or from a table of the catalog, as {@code table:NAME}.
 */
public final class PointTable {
  private final String path;
  private final Table table;

  private final @Nullable List<String> missingLabels;

  private PointTable(String path, Table table, @Nullable List<String> missingLabels) {
    this.missingLabels = missingLabels;
    this.path = path;
    this.table = table;
  }

  /**
   * Opens an input and checks all its rows. Up to some 64 MB of text or images, and arrays of any
   * size, take no Spark job; more, or vectors in Parquet, take one. Nothing is shuffled.
   *
   * @throws geodesic.BadInputException if it is missing, empty, ambiguous or has a bad row
   */
  public static PointTable read(SparkSession spark, String path, InputOptions options) {
    return read(spark, path, options, List.of());
  }

  /**
   * The same, with named columns matched to those of a model. Internal: may change in any release.
   */
  public static PointTable read(
      SparkSession spark, String path, InputOptions options, List<String> fitted) {
    return new PointTable(
        path,
        TableReader.open(spark, Workers.of(spark), path, Role.points(fitted), options),
        options.missingLabels());
  }

  /**
   * Wraps an opened input, whose {@code z} may be texts or image files. Internal: may change in any
   * release.
   */
  public static PointTable of(String path, Table table) {
    return new PointTable(path, table, null);
  }

  /** Wraps so many rows that are already as {@link #rows} describes them. */
  public static PointTable of(Dataset<Row> rows, int dimension, long count) {
    return new PointTable(
        "The Dataset", Table.of(FrameRows.of(rows), List.of(dimension), count), null);
  }

  /**
   * {@code id} (long or string), {@code z} (array of double), then the columns that travel along.
   * Every {@code z} has {@link #dimension()} values, some of which may not be finite. Each action
   * reads the files again.
   */
  public Dataset<Row> rows() {
    return table.rows().frame();
  }

  /** The same rows in the form that is quickest to read. Internal: may change in any release. */
  public RowSource source() {
    return table.rows();
  }

  /** The number of rows. It is known without a Spark job. */
  public long count() {
    return table.count();
  }

  /** The length of {@code z}. */
  public int dimension() {
    return shape().stream().reduce(1, Math::multiplyExact);
  }

  /**
   * The shape of a row before it was flattened, with the last index fastest. A grey image is
   * [height, width] and a colour image [3, height, width].
   */
  public List<Integer> shape() {
    return table.shape();
  }

  /** The names of the coordinates. It is empty for vectors, and for columns without a header. */
  public List<String> columns() {
    return table.origin().columns();
  }

  /**
   * The values that mean that a row has no label; null detects them. Internal: may change in any
   * release.
   */
  public @Nullable List<String> missingLabels() {
    return missingLabels;
  }

  /** The same points with other {@link #missingLabels}. Internal: may change in any release. */
  public PointTable withMissingLabels(@Nullable List<String> labels) {
    return new PointTable(path, table, labels);
  }

  /**
   * The same points with other values in the columns that travel along. Internal: may change in any
   * release.
   */
  public PointTable withRows(Dataset<Row> rows) {
    return new PointTable(
        path,
        new Table(
            FrameRows.of(rows),
            shape(),
            count(),
            sizeInBytes(),
            table.origin(),
            notes(),
            skipped(),
            table.idCheck()),
        missingLabels);
  }

  /** Lines for the user on how the input was understood. */
  public List<String> notes() {
    return table.notes();
  }

  /**
   * Refuses an id that occurs twice, by name. This shuffles the ids, unless they are positions, or
   * come from text that is small or in their order.
   */
  public void requireUniqueIds() {
    Runnable check = table.idCheck();
    if (check != null) {
      check.run();
      return;
    }
    List<Row> repeated =
        rows().groupBy("id").count().where(col("count").gt(1)).orderBy("id").takeAsList(1);
    if (!repeated.isEmpty()) {
      throw Table.repeatedId(path, repeated.get(0).get(0));
    }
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
