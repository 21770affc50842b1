package geodesic.spark.internal.io;

import java.io.Serializable;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataTypes;

/** Reads vectors out of rows. Internal: may change in any release. */
public final class Coordinates {
  private Coordinates() {}

  /** Makes something of a row in Spark's own form, and of its coordinates. */
  public interface Reader<T> extends Serializable {
    T read(InternalRow row, double[] point);
  }

  /**
   * Reads a first column of vectors as {@link #of(Row, int)} does, but boxes no number.
   *
   * @param others further columns for the reader. Spark uses a row again, so it must keep none.
   */
  public static <T> JavaRDD<T> read(
      Dataset<Row> rows, Column z, Reader<T> reader, Column... others) {
    Column[] columns =
        ArrayUtils.addFirst(others, z.cast(DataTypes.createArrayType(DataTypes.DoubleType)));
    return rows.select(columns)
        .queryExecution()
        .toRdd()
        .toJavaRDD()
        .map(row -> reader.read(row, of(row.getArray(0))));
  }

  /** The column z of some rows. */
  public static JavaRDD<double[]> read(Dataset<Row> rows) {
    return read(rows, rows.col("z"), (row, point) -> point);
  }

  private static double[] of(ArrayData values) {
    double[] point = new double[values.numElements()];
    for (int f = 0; f < point.length; f++) {
      point[f] = values.isNullAt(f) ? Double.NaN : values.getDouble(f);
    }
    return point;
  }

  /** A column of numbers as doubles, with NaN for a null among them. */
  public static double[] of(Row row, int column) {
    List<Number> values = row.getList(column);
    double[] point = new double[values.size()];
    int f = 0;
    for (Number value : values) {
      point[f++] = value == null ? Double.NaN : value.doubleValue();
    }
    return point;
  }
}
