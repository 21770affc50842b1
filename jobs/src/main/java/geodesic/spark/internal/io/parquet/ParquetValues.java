package geodesic.spark.internal.io.parquet;

import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.text.Header;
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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.Converter;
import org.apache.parquet.io.api.GroupConverter;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.StringLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * How the values of a Parquet column become those of a Spark column.
 *
 * @param converter makes the converter that hands each value to a consumer
 */
record ParquetValues(DataType type, Function<Consumer<@Nullable Object>, Converter> converter) {
  private static final int JULIAN_DAY_OF_1970 = 2_440_588;

  /** Whether every Spark that we run on reads a column, and reads it right. */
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

  /** {@code modernTimes} is whether the session takes the classes of java.time. */
  static ParquetValues of(Type column, boolean modernTimes) {
    if (column.isPrimitive()) {
      return primitive(column.asPrimitiveType(), modernTimes);
    }
    GroupType group = column.asGroupType();
    LogicalTypeAnnotation logical = group.getLogicalTypeAnnotation();
    if (logical == null
        || group.getFieldCount() != 1
        || !group.getType(0).isRepetition(Type.Repetition.REPEATED)) {
      return struct(group, modernTimes, false);
    }
    // A list or a map. Its repeated group only wraps the element, except in the oldest files.
    Type repeated = group.getType(0);
    boolean wraps =
        !repeated.isPrimitive()
            && repeated.asGroupType().getFieldCount() == 1
            && !repeated.getName().matches("array|.*_tuple");
    ParquetValues element =
        wraps ? struct(repeated.asGroupType(), modernTimes, true) : of(repeated, modernTimes);
    return new ParquetValues(
        DataTypes.createArrayType(element.type),
        sink -> {
          List<@Nullable Object> values = new ArrayList<>();
          return new Group(
              List.of(element.converter.apply(values::add)),
              values::clear,
              () -> sink.accept(values.toArray()));
        });
  }

  private static ParquetValues struct(GroupType group, boolean modernTimes, boolean unwrap) {
    List<Type> stored = group.getFields();
    List<ParquetValues> fields = stored.stream().map(field -> of(field, modernTimes)).toList();
    List<String> names = Header.distinct(stored.stream().map(Type::getName).toList());
    int[] repeated =
        IntStream.range(0, fields.size())
            .filter(i -> stored.get(i).isRepetition(Type.Repetition.REPEATED))
            .toArray();
    StructField[] schema = new StructField[fields.size()];
    for (int i = 0; i < schema.length; i++) {
      DataType type = fields.get(i).type;
      schema[i] =
          DataTypes.createStructField(
              names.get(i),
              ArrayUtils.contains(repeated, i) ? DataTypes.createArrayType(type) : type,
              true);
    }
    return new ParquetValues(
        unwrap ? schema[0].dataType() : new StructType(schema),
        sink -> {
          @Nullable Object[] row = new Object[schema.length];
          List<List<@Nullable Object>> lists = new ArrayList<>();
          List<Converter> children = new ArrayList<>();
          for (int i = 0; i < row.length; i++) {
            int at = i;
            lists.add(new ArrayList<>());
            children.add(
                fields
                    .get(i)
                    .converter
                    .apply(
                        ArrayUtils.contains(repeated, i)
                            ? lists.get(i)::add
                            : value -> row[at] = value));
          }
          Runnable end =
              () -> {
                for (int at : repeated) {
                  row[at] = lists.get(at).toArray();
                  lists.get(at).clear();
                }
                sink.accept(unwrap ? row[0] : RowFactory.create(row.clone()));
              };
          return new Group(children, () -> Arrays.fill(row, null), end);
        });
  }

  private static ParquetValues primitive(PrimitiveType column, boolean modernTimes) {
    LogicalTypeAnnotation logical = column.getLogicalTypeAnnotation();
    if (ParquetMetadataReader.isFloat16(column)) {
      return leaf(DataTypes.FloatType, v -> Numbers.half(littleEndian(v).getShort()));
    } else if (logical instanceof UUIDLogicalTypeAnnotation) {
      return leaf(DataTypes.StringType, v -> uuid(((Binary) v).toByteBuffer()));
    } else if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return decimal.getPrecision() <= DecimalType.MAX_PRECISION()
          ? leaf(
              DataTypes.createDecimalType(decimal.getPrecision(), decimal.getScale()),
              v -> decimal(v, decimal.getScale()))
          : leaf(DataTypes.DoubleType, v -> decimal(v, decimal.getScale()).doubleValue());
    } else if (logical instanceof IntLogicalTypeAnnotation whole && !whole.isSigned()) {
      return whole.getBitWidth() < 64
          ? leaf(DataTypes.LongType, v -> Integer.toUnsignedLong((Integer) v))
          : leaf(
              DataTypes.createDecimalType(20, 0),
              v -> new BigDecimal(Long.toUnsignedString((Long) v)));
    } else if (logical instanceof DateLogicalTypeAnnotation) {
      return leaf(
          DataTypes.DateType,
          v ->
              modernTimes
                  ? LocalDate.ofEpochDay((Integer) v)
                  : java.sql.Date.valueOf(LocalDate.ofEpochDay((Integer) v)));
    } else if (logical instanceof TimeLogicalTypeAnnotation time) {
      return leaf(
          DataTypes.StringType,
          v ->
              DateTimeFormatter.ISO_LOCAL_TIME.format(
                  instant(v, time.getUnit()).atOffset(ZoneOffset.UTC)));
    } else if (logical instanceof TimestampLogicalTypeAnnotation time
        && time.getUnit() != LogicalTypeAnnotation.TimeUnit.NANOS) {
      return time.isAdjustedToUTC()
          ? timestamp(v -> instant(v, time.getUnit()), modernTimes)
          : leaf(
              DataTypes.TimestampNTZType,
              v -> LocalDateTime.ofInstant(instant(v, time.getUnit()), ZoneOffset.UTC));
    } else if (logical != null && logical.toString().matches("STRING|ENUM|JSON")) {
      return leaf(DataTypes.StringType, v -> ((Binary) v).toStringUsingUTF8());
    }
    return switch (column.getPrimitiveTypeName()) {
      case BOOLEAN -> leaf(DataTypes.BooleanType, v -> v);
      case INT32 -> leaf(DataTypes.IntegerType, v -> v);
      case INT64 -> leaf(DataTypes.LongType, v -> v);
      case FLOAT -> leaf(DataTypes.FloatType, v -> v);
      case DOUBLE -> leaf(DataTypes.DoubleType, v -> v);
      case INT96 -> timestamp(v -> julian(littleEndian(v)), modernTimes);
      case BINARY, FIXED_LEN_BYTE_ARRAY -> leaf(DataTypes.BinaryType, v -> ((Binary) v).getBytes());
    };
  }

  private static ParquetValues leaf(DataType type, UnaryOperator<Object> convert) {
    return new ParquetValues(type, sink -> new Leaf(value -> sink.accept(convert.apply(value))));
  }

  private static ParquetValues timestamp(Function<Object, Instant> convert, boolean modernTimes) {
    return leaf(
        DataTypes.TimestampType,
        v -> modernTimes ? convert.apply(v) : java.sql.Timestamp.from(convert.apply(v)));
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

  private static Instant julian(ByteBuffer bytes) {
    return Instant.EPOCH
        .plusNanos(bytes.getLong())
        .plus(bytes.getInt() - JULIAN_DAY_OF_1970, ChronoUnit.DAYS);
  }

  private static final class Group extends GroupConverter {
    private final List<Converter> children;
    private final Runnable start;
    private final Runnable end;

    Group(List<Converter> children, Runnable start, Runnable end) {
      this.children = children;
      this.start = start;
      this.end = end;
    }

    @Override
    public Converter getConverter(int field) {
      return children.get(field);
    }

    @Override
    public void start() {
      start.run();
    }

    @Override
    public void end() {
      end.run();
    }
  }

  private static final class Leaf extends PrimitiveConverter {
    private final Consumer<Object> sink;

    Leaf(Consumer<Object> sink) {
      this.sink = sink;
    }

    @Override
    public void addBinary(Binary value) {
      sink.accept(value);
    }

    @Override
    public void addBoolean(boolean value) {
      sink.accept(value);
    }

    @Override
    public void addInt(int value) {
      sink.accept(value);
    }

    @Override
    public void addLong(long value) {
      sink.accept(value);
    }

    @Override
    public void addFloat(float value) {
      sink.accept(value);
    }

    @Override
    public void addDouble(double value) {
      sink.accept(value);
    }
  }
}
