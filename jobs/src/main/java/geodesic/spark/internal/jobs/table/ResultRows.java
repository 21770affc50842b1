package geodesic.spark.internal.jobs.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The rows of an output: a request's ids, then its result, then the columns that travel along. */
public final class ResultRows {
  private ResultRows() {}

  /** The columns. One of the request's, under a name that the result uses, gets the prefix. */
  public static StructType schema(StructType request, int ids, StructType result, String prefix) {
    Set<String> taken = new HashSet<>(Arrays.asList(result.fieldNames()));
    List<StructField> fields = new ArrayList<>();
    for (StructField field : request.fields()) {
      String name = field.name();
      while (!taken.add(name.toLowerCase(Locale.ROOT))) {
        name = prefix + name;
      }
      boolean nullable = fields.size() >= ids || field.nullable();
      fields.add(new StructField(name, field.dataType(), nullable, field.metadata()));
    }
    fields.addAll(ids, Arrays.asList(result.fields()));
    return new StructType(fields.toArray(StructField[]::new));
  }

  /** One row of that schema. */
  public static Row row(Request request, int ids, @Nullable Object... result) {
    Object[] cells = request.cells();
    Object[] values = Arrays.copyOf(cells, cells.length + result.length);
    System.arraycopy(result, 0, values, ids, result.length);
    System.arraycopy(cells, ids, values, ids + result.length, cells.length - ids);
    return RowFactory.create(values);
  }

  /** A number's cell: null unless it is finite. */
  public static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  /** A vector's cell: null if it is empty. */
  public static float @Nullable [] floats(double[] vector) {
    float[] values = new float[vector.length];
    for (int f = 0; f < values.length; f++) {
      values[f] = (float) vector[f];
    }
    return values.length == 0 ? null : values;
  }

  /** A path's cell: null if it has no nodes. */
  public static float @Nullable [][] floats(double[][] path) {
    return path.length == 0
        ? null
        : Arrays.stream(path).map(ResultRows::floats).toArray(float[][]::new);
  }
}
