package geodesic.spark.internal.io.parquet;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Parquet's values as the rows of a DataFrame hold them. A map is a list of its entries.
 *
 * @param usesJavaTime whether the session takes the classes of java.time, and not those of java.sql
 */
record SparkForm(boolean usesJavaTime) implements ValueForm {
  /** The columns of a file, as a DataFrame has them. */
  static StructType schema(MessageType stored) {
    return (StructType) ParquetValues.of(stored, new SparkForm(true)).type();
  }

  @Override
  public ParquetScalar scalar(PrimitiveType column) {
    LogicalTypeAnnotation logical = column.getLogicalTypeAnnotation();
    if (logical instanceof TimestampLogicalTypeAnnotation time
        && time.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS) {
      // Spark's timestamps would lose the nanoseconds.
      return ParquetScalar.asStored(DataTypes.LongType);
    }
    ParquetScalar scalar = ParquetScalar.of(column);
    DataType type = scalar.type();
    if (logical instanceof DecimalLogicalTypeAnnotation && type.equals(DataTypes.DoubleType)) {
      return scalar.map(type, v -> ((BigDecimal) v).doubleValue());
    } else if (!usesJavaTime && type.equals(DataTypes.DateType)) {
      return scalar.map(type, v -> java.sql.Date.valueOf((LocalDate) v));
    } else if (!usesJavaTime && type.equals(DataTypes.TimestampType)) {
      return scalar.map(type, v -> java.sql.Timestamp.from((Instant) v));
    }
    return scalar;
  }

  @Override
  public Object list(Type column, List<@Nullable Object> elements) {
    return elements.toArray();
  }

  @Override
  public Object struct(GroupType column, @Nullable Object[] fields) {
    return RowFactory.create(fields);
  }
}
