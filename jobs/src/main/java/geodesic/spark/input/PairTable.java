package geodesic.spark.input;

import static org.apache.spark.sql.functions.col;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;

/** Pairs of ids, from any kind of table. */
public final class PairTable {
  private final Dataset<Row> rows;
  private final long size;

  private PairTable(Dataset<Row> rows, long size) {
    this.rows = rows;
    this.size = size;
  }

  /** Opens a file or a folder. */
  public static PairTable read(SparkSession spark, String path, InputOptions options) {
    long size = Tables.size(spark, path);
    Dataset<Row> table = Tables.open(spark, path);
    for (String end : List.of("source", "target")) {
      if (!table.schema().apply(end).dataType().equals(DataTypes.StringType)) {
        table = table.withColumn(end, col(end).cast("long"));
      }
    }
    return new PairTable(table, size);
  }

  /** {@code source} and {@code target} (long or string), then what travels along. */
  public Dataset<Row> rows() {
    return rows;
  }

  /** Lines for the user on how the input was understood. */
  public List<String> notes() {
    return List.of();
  }

  /** The size of the files. */
  public long sizeInBytes() {
    return size;
  }

  /** The rows that were set aside. */
  public SkippedRows skipped() {
    return Tables.noneSkipped();
  }
}
