package geodesic.spark.internal.io.stored;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.function.Consumer;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** Turns one column's single values into those of {@link StoredCells}. */
final class StoredScalar extends PrimitiveConverter {
  private static final long JULIAN_DAY_OF_EPOCH = 2_440_588;

  private final PrimitiveTypeName stored;
  private final @Nullable LogicalTypeAnnotation meaning;
  private final Consumer<Object> parent;
  private Object[] words = new Object[0];

  StoredScalar(PrimitiveType type, Consumer<Object> parent) {
    stored = type.getPrimitiveTypeName();
    meaning = type.getLogicalTypeAnnotation();
    this.parent = parent;
  }

  static boolean isNumber(PrimitiveType type) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    return meaning == null
        ? type.getPrimitiveTypeName().name().matches("INT32|INT64|FLOAT|DOUBLE")
        : meaning instanceof IntLogicalTypeAnnotation
            || meaning instanceof DecimalLogicalTypeAnnotation;
  }

  @Override
  public boolean hasDictionarySupport() {
    return stored == PrimitiveTypeName.BINARY;
  }

  @Override
  public void setDictionary(Dictionary dictionary) {
    words = new Object[dictionary.getMaxId() + 1];
    Arrays.setAll(words, id -> of(dictionary.decodeToBinary(id)));
  }

  @Override
  public void addValueFromDictionary(int id) {
    parent.accept(words[id]);
  }

  @Override
  public void addBinary(Binary value) {
    parent.accept(of(value));
  }

  @Override
  public void addBoolean(boolean value) {
    parent.accept(value);
  }

  @Override
  public void addDouble(double value) {
    parent.accept(value);
  }

  @Override
  public void addFloat(float value) {
    parent.accept(value);
  }

  @Override
  public void addInt(int value) {
    if (LogicalTypeAnnotation.dateType().equals(meaning)) {
      parent.accept(LocalDate.ofEpochDay(value).toString());
    } else if (meaning instanceof DecimalLogicalTypeAnnotation) {
      addLong(value);
    } else {
      parent.accept(value);
    }
  }

  @Override
  public void addLong(long value) {
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      parent.accept(BigDecimal.valueOf(value, decimal.getScale()));
    } else if (meaning instanceof TimestampLogicalTypeAnnotation time) {
      Instant instant = Instant.EPOCH.plus(value, ChronoUnit.valueOf(time.getUnit().name()));
      parent.accept(
          time.isAdjustedToUTC()
              ? instant.toString()
              : LocalDateTime.ofInstant(instant, ZoneOffset.UTC).toString());
    } else {
      parent.accept(value);
    }
  }

  private Object of(Binary value) {
    if (LogicalTypeAnnotation.stringType().equals(meaning)) {
      return value.toStringUsingUTF8();
    }
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return new BigDecimal(new BigInteger(value.getBytes()), decimal.getScale());
    }
    if (stored == PrimitiveTypeName.INT96) {
      ByteBuffer bytes = ByteBuffer.wrap(value.getBytes()).order(ByteOrder.LITTLE_ENDIAN);
      long seconds = (bytes.getInt(Long.BYTES) - JULIAN_DAY_OF_EPOCH) * 86_400;
      return Instant.ofEpochSecond(seconds, bytes.getLong(0)).toString();
    }
    return Base64.getEncoder().encodeToString(value.getBytes());
  }
}
