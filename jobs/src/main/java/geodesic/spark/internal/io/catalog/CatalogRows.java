package geodesic.spark.internal.io.catalog;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.udf;

import geodesic.BadInputException;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.dataframe.DataFrameSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** The rows of a table of the catalog, all from one snapshot if it has snapshots. */
public final class CatalogRows implements DataFrameSource {
  private static final String FILE = "_geodesic_file";
  private static final String ROW = "_geodesic_row";

  private final CatalogEntry entry;
  private final Dataset<Row> table;
  private final boolean hasPlaces;
  private final long rows;

  /** Looks the table up, and counts its rows. */
  public CatalogRows(SparkSession spark, String input) {
    entry = CatalogEntry.find(spark, input);
    Dataset<Row> placed = withPlaces(spark, entry);
    hasPlaces = placed != null;
    table = placed != null ? placed : entry.select(spark, "*");
    rows = table.count();
  }

  /** The rows with their files and positions; null if the format does not tell them. */
  private static @Nullable Dataset<Row> withPlaces(SparkSession spark, CatalogEntry entry) {
    boolean iceberg = entry.provider().equals(CatalogEntry.ICEBERG);
    String file = iceberg ? "_file" : "_metadata.file_path";
    String row = iceberg ? "_pos" : "_metadata.row_index";
    try {
      return entry.select(spark, "*, %s AS %s, %s AS %s".formatted(file, FILE, row, ROW));
    } catch (Exception e) {
      // Scala throws this checked exception without declaring it.
      if (!(e instanceof AnalysisException)) {
        throw e;
      }
    }
    // Delta hides the positions, unless deletion vectors or row tracking are on.
    return entry.provider().equals(CatalogEntry.DELTA)
        ? entry
            .select(spark, "*, _metadata")
            .select(col("*"), col(file).as(FILE), RowCounter.column(spark.sparkContext()).as(ROW))
            .drop("_metadata")
        : null;
  }

  @Override
  public String name() {
    return entry.name().toString();
  }

  @Override
  public String key() {
    return entry.name().withoutSnapshot();
  }

  @Override
  public Dataset<Row> table() {
    return table;
  }

  @Override
  public List<StructField> fields() {
    return Arrays.stream(table.drop(FILE, ROW).schema().fields()).toList();
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  public OptionalLong bytes() {
    return OptionalLong.empty();
  }

  @Override
  public boolean isOneFile() {
    return false;
  }

  @Override
  public Column file() {
    return hasPlaces ? col(FILE) : lit(name());
  }

  @Override
  public Column row() {
    return hasPlaces ? col(ROW) : lit(UNKNOWN_ROW);
  }

  /**
   * Counts through the files in the order of their names, in one job. A deleted row leaves a gap.
   */
  @Override
  public Column position() {
    if (!hasPlaces) {
      throw new BadInputException(
          "The rows of %s have no order to number them by. Name a column of unique ids with --id-column."
              .formatted(name()));
    }
    Map<String, Long> starts = new TreeMap<>();
    table
        .groupBy(file())
        .agg(max(row()))
        .collectAsList()
        .forEach(last -> starts.put(last.getString(0), last.getLong(1)));
    long next = 0;
    for (Map.Entry<String, Long> file : starts.entrySet()) {
      long lastRow = file.getValue();
      file.setValue(next);
      next += lastRow + 1;
    }
    UDF1<String, Long> start = file -> Objects.requireNonNull(starts.get(file), file);
    return udf(start, DataTypes.LongType).apply(file()).plus(row());
  }

  @Override
  public boolean isPartition(String column) {
    return entry.partitions().contains(Candidate.key(column));
  }

  @Override
  public boolean mayHoldNulls(String column) {
    return true;
  }

  @Override
  public Set<String> nanoseconds() {
    return Set.of();
  }
}
