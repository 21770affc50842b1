package geodesic.spark.input;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.col;

import geodesic.BadInputException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** Points, from any kind of file. */
public final class PointTable {
  private final Dataset<Row> rows;
  private final int dimension;
  private final long size;

  private PointTable(Dataset<Row> rows, long size) {
    this.rows = rows;
    this.dimension = rows.first().getList(1).size();
    this.size = size;
  }

  /** Opens a file or a folder. */
  public static PointTable read(SparkSession spark, String path, InputOptions options) {
    long size = Tables.size(spark, path);
    Dataset<Row> table = Tables.open(spark, path);
    Column id = org.apache.spark.sql.functions.monotonically_increasing_id();
    Column vector = null;
    List<Column> wide = new ArrayList<>();
    List<Column> out = new ArrayList<>();
    for (StructField field : table.schema().fields()) {
      if (field.name().equals("id")) {
        id = field.dataType().equals(DataTypes.StringType) ? col("id") : col("id").cast("long");
      } else if (field.dataType() instanceof ArrayType) {
        vector = col(field.name());
      } else if (field.name().matches("[xyz]\\d*")) {
        wide.add(col(field.name()));
      } else {
        out.add(col(field.name()));
      }
    }
    Column z = vector != null ? vector : array(wide.toArray(Column[]::new));
    out.addAll(0, List.of(id.as("id"), z.cast("array<double>").as("z")));
    return new PointTable(table.select(out.toArray(Column[]::new)), size);
  }

  /** {@code id} (long or string), {@code z} (array of double), then what travels along. */
  public Dataset<Row> rows() {
    return rows;
  }

  /** The length of {@code z}. */
  public int dimension() {
    return dimension;
  }

  /** The shape of a row before it was flattened. */
  public List<Integer> shape() {
    return List.of(dimension);
  }

  /** Lines for the user on how the input was understood. */
  public List<String> notes() {
    return List.of();
  }

  /** Refuses an id that occurs twice. */
  public void requireUniqueIds() {
    List<Row> twice = rows.groupBy("id").count().where("count > 1").takeAsList(1);
    if (!twice.isEmpty()) {
      throw new BadInputException("The id " + twice.get(0).get(0) + " occurs more than once.");
    }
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
