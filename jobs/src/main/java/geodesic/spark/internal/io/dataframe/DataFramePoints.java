package geodesic.spark.internal.io.dataframe;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.array_repeat;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.size;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.when;

import geodesic.spark.internal.io.Layout;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.text.Cells;
import geodesic.spark.internal.io.text.Numbers;
import geodesic.spark.internal.io.text.VectorCell;
import java.util.Objects;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/** The Spark expressions that read the points from the columns that a layout has chosen. */
record DataFramePoints(DataFrameSource source, DataFrameColumns columns, Layout layout) {
  /** The {@link #length} of a row that has no vector. */
  static final int NO_VECTOR = -1;

  /** The {@link #length} of a list of several vectors. */
  static final int SEVERAL = Integer.MAX_VALUE;

  boolean areImages() {
    return layout.vector() && type(layout.coordinates().get(0)) instanceof BinaryType;
  }

  /** Whether one column holds each point as a vector of numbers. */
  boolean areVectors() {
    return layout.vector() && !areImages();
  }

  /** The length of each row's vector. */
  Column length() {
    if (!areVectors()) {
      return lit(NO_VECTOR);
    }
    DataFrameColumns.Field list = columns.list(layout);
    return when(list == null ? lit(false) : size(list.column()).gt(1), SEVERAL)
        .when(vector().isNull(), NO_VECTOR)
        .otherwise(size(vector()));
  }

  String severalEntries() {
    DataFrameColumns.Field list = columns.list(layout);
    return Wording.severalEntries(list == null ? "" : list.name());
  }

  /** The message for a row whose vector has another length. */
  Column lengthProblem(int dimension) {
    return when(length().equalTo(0), "its vector is empty, or is not made of numbers")
        .when(length().equalTo(SEVERAL), severalEntries())
        .otherwise(
            functions.concat(
                lit("its vector has "),
                length(),
                when(length().equalTo(1), " value").otherwise(" values"),
                lit(", where most rows have " + dimension)));
  }

  /** The vector column as one flat array. */
  private Column vector() {
    String name = layout.coordinates().get(0);
    if (type(name) instanceof ArrayType array) {
      return functions.expr(flattened(columns.get(name).sql(), array));
    }
    Column vector = column(name);
    if (type(name) instanceof StringType) {
      UDF1<@Nullable String, double @Nullable []> parse =
          cell ->
              cell == null || Numbers.isMissing(cell)
                  ? null
                  : Objects.requireNonNullElse(VectorCell.parse(Cells.trim(cell)), new double[0]);
      return udf(parse, DataTypes.createArrayType(DataTypes.DoubleType)).apply(vector);
    }
    UDF1<Object, double[]> values =
        value ->
            value instanceof org.apache.spark.mllib.linalg.Vector old
                ? old.toArray()
                : ((org.apache.spark.ml.linalg.Vector) value).toArray();
    return when(
        vector.isNotNull(),
        udf(values, DataTypes.createArrayType(DataTypes.DoubleType)).apply(vector));
  }

  private static String flattened(String sql, ArrayType type) {
    return type.elementType() instanceof ArrayType inner
        ? flattened("flatten(" + sql + ")", inner)
        : sql;
  }

  /** The point as an array of doubles, with NaN for whatever is null. */
  Column coordinates(int dimension) {
    Column nan = lit(Double.NaN);
    if (!layout.vector()) {
      return array(
          layout.coordinates().stream()
              .map(name -> coalesce(column(name).cast("double"), nan))
              .toArray(Column[]::new));
    }
    Column values = vector().cast("array<double>");
    String name = layout.coordinates().get(0);
    if (!source.mayHoldNulls(columns.get(name).root()) && !(type(name) instanceof StringType)) {
      return values;
    }
    if (type(name) instanceof ArrayType array) {
      // transform is interpreted and slow, so only vectors with a null or a NaN get it. For all
      // others, and only for those, array_contains(values, NaN) is false.
      String flat = flattened(columns.get(name).sql(), array);
      values =
          when(functions.array_contains(values, Double.NaN).equalTo(false), values)
              .otherwise(
                  functions.expr(
                      "transform(" + flat + ", v -> coalesce(double(v), double('NaN')))"));
    }
    return coalesce(values, array_repeat(nan, dimension));
  }

  private DataType type(String column) {
    return columns.get(column).type();
  }

  private Column column(String name) {
    return columns.get(name).column();
  }
}
