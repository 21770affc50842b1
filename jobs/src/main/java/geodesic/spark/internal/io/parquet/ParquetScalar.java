package geodesic.spark.internal.io.parquet;

import geodesic.spark.internal.io.text.Numbers;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;

/**
 * The meaning of a Parquet column's single values, by its physical and logical types.
 *
 * @param type the nearest type of Spark SQL
 * @param decode takes a stored Boolean, Integer, Long, Float, Double or Binary
 */
public record ParquetScalar(DataType type, UnaryOperator<Object> decode) {
  private static final int JULIAN_DAY_OF_1970 = 2_440_588;

  /** The decimal digits of the largest unsigned 64-bit integer. */
  private static final int UINT64_DIGITS = 20;

  /** Decodes to a Boolean, a Number, a String, a byte array, or a date or time of java.time. */
  public static ParquetScalar of(PrimitiveType column) {
    LogicalTypeAnnotation logical = column.getLogicalTypeAnnotation();
    if (ParquetMetadataReader.isFloat16(column)) {
      return new ParquetScalar(DataTypes.FloatType, v -> Numbers.half(littleEndian(v).getShort()));
    } else if (logical instanceof UUIDLogicalTypeAnnotation) {
      return new ParquetScalar(DataTypes.StringType, v -> uuid(((Binary) v).toByteBuffer()));
    } else if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      DataType type =
          decimal.getPrecision() <= DecimalType.MAX_PRECISION()
              ? DataTypes.createDecimalType(decimal.getPrecision(), decimal.getScale())
              : DataTypes.DoubleType;
      return new ParquetScalar(type, v -> decimal(v, decimal.getScale()));
    } else if (logical instanceof IntLogicalTypeAnnotation whole && !whole.isSigned()) {
      return unsigned(whole.getBitWidth());
    } else if (logical instanceof DateLogicalTypeAnnotation) {
      return new ParquetScalar(DataTypes.DateType, v -> LocalDate.ofEpochDay((Integer) v));
    } else if (logical instanceof TimeLogicalTypeAnnotation time) {
      return new ParquetScalar(DataTypes.StringType, v -> timeOfDay(instant(v, time.getUnit())));
    } else if (logical instanceof TimestampLogicalTypeAnnotation time) {
      return timestamp(time);
    } else if (logical != null && logical.toString().matches("STRING|ENUM|JSON")) {
      return new ParquetScalar(DataTypes.StringType, v -> ((Binary) v).toStringUsingUTF8());
    }
    return switch (column.getPrimitiveTypeName()) {
      case BOOLEAN -> asStored(DataTypes.BooleanType);
      case INT32 -> asStored(DataTypes.IntegerType);
      case INT64 -> asStored(DataTypes.LongType);
      case FLOAT -> asStored(DataTypes.FloatType);
      case DOUBLE -> asStored(DataTypes.DoubleType);
      case INT96 -> new ParquetScalar(DataTypes.TimestampType, v -> julian(littleEndian(v)));
      case BINARY, FIXED_LEN_BYTE_ARRAY ->
          new ParquetScalar(DataTypes.BinaryType, v -> ((Binary) v).getBytes());
    };
  }

  /** The same column, with a further conversion of each value. */
  public ParquetScalar map(DataType newType, UnaryOperator<Object> convert) {
    return new ParquetScalar(newType, v -> convert.apply(decode.apply(v)));
  }

  static ParquetScalar asStored(DataType type) {
    return new ParquetScalar(type, UnaryOperator.identity());
  }

  private static ParquetScalar unsigned(int bits) {
    if (bits < Long.SIZE) {
      return new ParquetScalar(DataTypes.LongType, v -> Integer.toUnsignedLong((Integer) v));
    }
    return new ParquetScalar(
        DataTypes.createDecimalType(UINT64_DIGITS, 0),
        v -> new BigDecimal(Long.toUnsignedString((Long) v)));
  }

  private static ParquetScalar timestamp(TimestampLogicalTypeAnnotation time) {
    ParquetScalar instants =
        new ParquetScalar(DataTypes.TimestampType, v -> instant(v, time.getUnit()));
    if (time.isAdjustedToUTC()) {
      return instants;
    }
    return instants.map(
        DataTypes.TimestampNTZType, v -> LocalDateTime.ofInstant((Instant) v, ZoneOffset.UTC));
  }

  private static String timeOfDay(Instant onFirstDay) {
    return DateTimeFormatter.ISO_LOCAL_TIME.format(onFirstDay.atOffset(ZoneOffset.UTC));
  }

  private static ByteBuffer littleEndian(Object value) {
    return ((Binary) value).toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
  }

  private static String uuid(ByteBuffer bytes) {
    return new UUID(bytes.getLong(), bytes.getLong()).toString();
  }

  private static BigDecimal decimal(Object value, int scale) {
    return value instanceof Binary bytes
        ? new BigDecimal(new BigInteger(bytes.getBytes()), scale)
        : BigDecimal.valueOf(((Number) value).longValue(), scale);
  }

  private static Instant instant(Object count, LogicalTypeAnnotation.TimeUnit unit) {
    return Instant.EPOCH.plus(((Number) count).longValue(), ChronoUnit.valueOf(unit.name()));
  }

  /** An INT96 timestamp holds the nanoseconds of the day, and then the Julian day. */
  private static Instant julian(ByteBuffer bytes) {
    return Instant.EPOCH
        .plusNanos(bytes.getLong())
        .plus(bytes.getInt() - JULIAN_DAY_OF_1970, ChronoUnit.DAYS);
  }
}
