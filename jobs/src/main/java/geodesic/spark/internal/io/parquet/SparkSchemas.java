package geodesic.spark.internal.io.parquet;

import geodesic.spark.internal.io.Candidate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.StringLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether Spark's own reader can take a file, and with which schema. The schema that Spark
 * keeps in a footer may be stale: pyarrow carries it over when it adds, drops or casts columns, and
 * Spark's reader believes it.
 */
final class SparkSchemas {
  static final String KEY = "org.apache.spark.sql.parquet.row.metadata";

  private SparkSchemas() {}

  /** Whether every supported version of Spark reads a column correctly. */
  static boolean suitsSpark(Type column, boolean nested) {
    LogicalTypeAnnotation logical = column.getLogicalTypeAnnotation();
    if (ParquetMetadataReader.isSimplified(column)) {
      return false;
    } else if (!column.isPrimitive()) {
      List<Type> fields = column.asGroupType().getFields();
      return fields.stream().map(field -> Candidate.key(field.getName())).distinct().count()
              == fields.size()
          && fields.stream().allMatch(field -> suitsSpark(field, !(column instanceof MessageType)));
    } else if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return decimal.getPrecision() <= DecimalType.MAX_PRECISION()
          && column.asPrimitiveType().getPrimitiveTypeName() != PrimitiveTypeName.BINARY;
    } else if (logical instanceof TimestampLogicalTypeAnnotation time) {
      return !nested || time.getUnit() != LogicalTypeAnnotation.TimeUnit.NANOS;
    }
    return logical == null
        || logical instanceof StringLogicalTypeAnnotation
        || logical instanceof IntLogicalTypeAnnotation
        || logical instanceof DateLogicalTypeAnnotation;
  }

  /**
   * The file's columns as JSON, with Spark's type for each that is still as Spark wrote it. Only
   * those types tell a vector of MLlib. Null if Spark's reader cannot take one of the others.
   */
  static @Nullable String corrected(String stated, MessageType stored) {
    StructType written = (StructType) DataType.fromJson(stated);
    StructField[] fields = SparkForm.schema(stored).fields().clone();
    for (int i = 0; i < fields.length; i++) {
      StructField actual = fields[i];
      StructField kept =
          Arrays.stream(written.fields())
              .filter(
                  field ->
                      field.name().equals(actual.name())
                          && agrees(field.dataType(), actual.dataType()))
              .findFirst()
              .orElse(null);
      if (kept != null) {
        fields[i] = kept;
      } else if (!suitsSpark(stored.getType(i), false)
          || hasMap(stored.getType(i))
          || !actual.name().equals(stored.getFieldName(i))) {
        return null;
      }
    }
    return new StructType(fields).json();
  }

  /** Our own reading gives a map as a list of its entries, and a small integer as an int. */
  private static boolean agrees(DataType written, DataType actual) {
    if (written instanceof UserDefinedType<?> user) {
      return agrees(user.sqlType(), actual);
    } else if (written instanceof ArrayType array) {
      return actual instanceof ArrayType list && agrees(array.elementType(), list.elementType());
    } else if (written instanceof MapType map) {
      StructType entry = new StructType().add("key", map.keyType()).add("value", map.valueType());
      return agrees(DataTypes.createArrayType(entry), actual);
    } else if (written instanceof StructType struct) {
      return actual instanceof StructType other
          && Arrays.equals(struct.fieldNames(), other.fieldNames())
          && IntStream.range(0, struct.size())
              .allMatch(i -> agrees(struct.fields()[i].dataType(), other.fields()[i].dataType()));
    }
    String name =
        written
            .simpleString()
            .replaceFirst("^(tiny|small)int$", "int")
            .replaceFirst("^(var)?char.*|^string.*", "string");
    return name.equals(actual.simpleString()) || name.matches("interval.*|variant|void");
  }

  private static boolean hasMap(Type column) {
    return !column.isPrimitive()
        && (String.valueOf(column.getLogicalTypeAnnotation()).startsWith("MAP")
            || column.asGroupType().getFields().stream().anyMatch(SparkSchemas::hasMap));
  }
}
