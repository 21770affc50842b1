package geodesic.spark.internal.io;

import java.util.List;
import org.apache.spark.sql.Row;

/** Reads vectors out of rows. Internal: may change in any release. */
public final class Coordinates {
  private Coordinates() {}

  /** A column of numbers as doubles, with NaN for a null among them. */
  public static double[] of(Row row, int column) {
    if (row.get(column) instanceof double[] plain) {
      return plain;
    }
    List<Number> values = row.getList(column);
    double[] point = new double[values.size()];
    int f = 0;
    for (Number value : values) {
      point[f++] = value == null ? Double.NaN : value.doubleValue();
    }
    return point;
  }
}
