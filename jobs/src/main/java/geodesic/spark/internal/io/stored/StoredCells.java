package geodesic.spark.internal.io.stored;

import geodesic.spark.internal.io.parquet.ParquetScalar;
import geodesic.spark.internal.io.parquet.ParquetValues;
import geodesic.spark.internal.io.parquet.ValueForm;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Turns Parquet's values into plain ones: null, Boolean, Number, String, List or Map. Times and
 * dates become ISO 8601, bytes Base64, and MLlib's vectors lists.
 */
public final class StoredCells {
  private static final List<String> VECTOR_FIELDS = List.of("type", "size", "indices", "values");

  private StoredCells() {}

  /** A list of numbers as doubles, with NaN for a null among them. */
  public static double[] vector(Object cell) {
    return ((List<?>) cell).stream().mapToDouble(StoredCells::number).toArray();
  }

  /** A number as a double, or NaN for null. */
  public static double number(@Nullable Object cell) {
    return cell == null ? Double.NaN : ((Number) cell).doubleValue();
  }

  /** Decodes each record to an array of plain values. */
  static RecordMaterializer<Object[]> rows(MessageType schema) {
    return ParquetValues.records(schema, new PlainForm());
  }

  /** As {@link StoredTable#numericDepth}, for the column with this name. */
  static int numericDepth(MessageType schema, String column) {
    MessageType alone = new MessageType(schema.getName(), schema.getType(column));
    StructType decoded = (StructType) ParquetValues.of(alone, new PlainForm()).type();
    return numericDepth(decoded.fields()[0].dataType());
  }

  private static int numericDepth(DataType type) {
    if (type instanceof ArrayType array) {
      int inner = numericDepth(array.elementType());
      return inner < 0 ? -1 : inner + 1;
    } else if (type instanceof StructType struct) {
      return List.of(struct.fieldNames()).equals(VECTOR_FIELDS) ? 1 : -1;
    }
    return type instanceof NumericType ? 0 : -1;
  }

  private static final class PlainForm implements ValueForm {
    @Override
    public ParquetScalar scalar(PrimitiveType column) {
      ParquetScalar scalar = ParquetScalar.of(column);
      if (scalar.type().equals(DataTypes.BinaryType)) {
        return scalar.map(
            DataTypes.StringType, v -> Base64.getEncoder().encodeToString((byte[]) v));
      }
      boolean isPlain =
          scalar.type() instanceof NumericType || scalar.type() instanceof BooleanType;
      return isPlain ? scalar : scalar.map(DataTypes.StringType, Object::toString);
    }

    @Override
    public Object list(Type column, List<@Nullable Object> elements) {
      boolean isMap =
          LogicalTypeAnnotation.mapType().equals(column.getLogicalTypeAnnotation())
              && elements.stream().allMatch(Map.class::isInstance);
      return isMap ? map(elements) : new ArrayList<>(elements);
    }

    @Override
    public Object struct(GroupType column, @Nullable Object[] fields) {
      boolean isVector =
          column.getFields().stream().map(Type::getName).toList().equals(VECTOR_FIELDS);
      return isVector ? dense(fields) : named(column, fields);
    }
  }

  private static Map<String, Object> named(GroupType type, @Nullable Object[] values) {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (int i = 0; i < values.length; i++) {
      fields.put(type.getFieldName(i), values[i]);
    }
    return fields;
  }

  private static Map<String, Object> map(List<@Nullable Object> entries) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (Object entry : entries) {
      Map<?, ?> pair = (Map<?, ?>) entry;
      map.put(String.valueOf(pair.get("key")), pair.get("value"));
    }
    return map;
  }

  /** The values of an MLlib vector, from its {@link #VECTOR_FIELDS}. A dense one has no indices. */
  private static List<?> dense(@Nullable Object[] vector) {
    List<?> values = (List<?>) Objects.requireNonNull(vector[3]);
    if (!(vector[2] instanceof List<?> indices)) {
      return values;
    }
    int size = (Integer) Objects.requireNonNull(vector[1]);
    List<Object> dense = new ArrayList<>(Collections.nCopies(size, 0.0));
    for (int i = 0; i < indices.size(); i++) {
      dense.set((Integer) indices.get(i), values.get(i));
    }
    return dense;
  }
}
