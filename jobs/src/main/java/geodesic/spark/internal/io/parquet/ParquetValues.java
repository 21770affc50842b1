package geodesic.spark.internal.io.parquet;

import geodesic.spark.internal.io.text.Header;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.Converter;
import org.apache.parquet.io.api.GroupConverter;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The decoder of Parquet records. It assembles a column's lists and structs from its single values,
 * in the {@link ValueForm} that the reader wants.
 *
 * @param type the column's type in Spark SQL
 * @param converter makes the converter that hands each value to a consumer
 */
public record ParquetValues(
    DataType type, Function<Consumer<@Nullable Object>, Converter> converter) {
  /** Decodes each record to a new array, with a value for each column of the schema. */
  public static RecordMaterializer<Object[]> records(MessageType schema, ValueForm form) {
    Object[][] last = new Object[1][];
    GroupConverter root = new Fields(fields(schema, form), record -> last[0] = record);
    return new RecordMaterializer<>() {
      @Override
      public Object[] getCurrentRecord() {
        return last[0];
      }

      @Override
      public GroupConverter getRootConverter() {
        return root;
      }
    };
  }

  /** The decoder of one value of a column. */
  public static ParquetValues of(Type column, ValueForm form) {
    if (column.isPrimitive()) {
      PrimitiveType primitive = column.asPrimitiveType();
      ParquetScalar scalar = form.scalar(primitive);
      return new ParquetValues(scalar.type(), sink -> new Leaf(primitive, scalar.decode(), sink));
    }
    GroupType group = column.asGroupType();
    boolean isListOrMap =
        group.getLogicalTypeAnnotation() != null
            && group.getFieldCount() == 1
            && group.getType(0).isRepetition(Type.Repetition.REPEATED);
    return isListOrMap ? list(group, form) : struct(group, form);
  }

  private static ParquetValues list(GroupType list, ValueForm form) {
    List<Field> entries = List.of(new Field(element(list.getType(0), form), list, form));
    return new ParquetValues(
        entries.get(0).type(), sink -> new Fields(entries, only -> sink.accept(only[0])));
  }

  /** A list's repeated group only wraps the element. In the oldest files it is the element. */
  private static ParquetValues element(Type repeated, ValueForm form) {
    if (repeated.isPrimitive()
        || repeated.asGroupType().getFieldCount() != 1
        || repeated.getName().matches("array|.*_tuple")) {
      return of(repeated, form);
    }
    List<Field> wrapped = fields(repeated.asGroupType(), form);
    return new ParquetValues(
        wrapped.get(0).type(), sink -> new Fields(wrapped, only -> sink.accept(only[0])));
  }

  private static ParquetValues struct(GroupType group, ValueForm form) {
    List<Field> fields = fields(group, form);
    List<String> names = Header.distinct(group.getFields().stream().map(Type::getName).toList());
    StructField[] schema = new StructField[fields.size()];
    Arrays.setAll(
        schema, i -> DataTypes.createStructField(names.get(i), fields.get(i).type(), true));
    return new ParquetValues(
        new StructType(schema),
        sink -> new Fields(fields, values -> sink.accept(form.struct(group, values))));
  }

  private static List<Field> fields(GroupType group, ValueForm form) {
    List<Field> fields = new ArrayList<>();
    for (Type field : group.getFields()) {
      boolean isRepeated = field.isRepetition(Type.Repetition.REPEATED);
      fields.add(new Field(of(field, form), isRepeated ? field : null, form));
    }
    return fields;
  }

  /**
   * A field of a group.
   *
   * @param list if the field is repeated, the column that its values are the list of
   */
  private record Field(ParquetValues values, @Nullable Type list, ValueForm form) {
    DataType type() {
      return list == null ? values.type : DataTypes.createArrayType(values.type);
    }
  }

  /** Collects the values of a group's fields, and hands them on at the group's end. */
  private static final class Fields extends GroupConverter {
    private final Field[] fields;
    private final Converter[] children;
    private final Consumer<@Nullable Object[]> sink;

    /** The values of each field since the group's start. Only those of repeated fields are used. */
    private final List<List<@Nullable Object>> repeats = new ArrayList<>();

    private @Nullable Object[] values = {};

    Fields(List<Field> fields, Consumer<@Nullable Object[]> sink) {
      this.fields = fields.toArray(Field[]::new);
      this.sink = sink;
      children = new Converter[fields.size()];
      for (int i = 0; i < children.length; i++) {
        int at = i;
        repeats.add(new ArrayList<>());
        Consumer<@Nullable Object> keep =
            fields.get(i).list == null ? value -> values[at] = value : repeats.get(i)::add;
        children[i] = fields.get(i).values.converter.apply(keep);
      }
    }

    @Override
    public Converter getConverter(int field) {
      return children[field];
    }

    @Override
    public void start() {
      values = new Object[fields.length];
    }

    @Override
    public void end() {
      for (int i = 0; i < fields.length; i++) {
        Type list = fields[i].list;
        if (list != null) {
          values[i] = fields[i].form.list(list, repeats.get(i));
          repeats.get(i).clear();
        }
      }
      sink.accept(values);
    }
  }

  /** Decodes single values. Each entry of a dictionary of strings is decoded only once. */
  private static final class Leaf extends PrimitiveConverter {
    private final boolean isBinary;
    private final UnaryOperator<Object> decode;
    private final Consumer<@Nullable Object> sink;
    private Object[] dictionary = {};

    Leaf(PrimitiveType column, UnaryOperator<Object> decode, Consumer<@Nullable Object> sink) {
      isBinary = column.getPrimitiveTypeName() == PrimitiveTypeName.BINARY;
      this.decode = decode;
      this.sink = sink;
    }

    @Override
    public boolean hasDictionarySupport() {
      return isBinary;
    }

    @Override
    public void setDictionary(Dictionary stored) {
      dictionary = new Object[stored.getMaxId() + 1];
      Arrays.setAll(dictionary, id -> decode.apply(stored.decodeToBinary(id)));
    }

    @Override
    public void addValueFromDictionary(int id) {
      sink.accept(dictionary[id]);
    }

    @Override
    public void addBinary(Binary value) {
      sink.accept(decode.apply(value));
    }

    @Override
    public void addBoolean(boolean value) {
      sink.accept(decode.apply(value));
    }

    @Override
    public void addInt(int value) {
      sink.accept(decode.apply(value));
    }

    @Override
    public void addLong(long value) {
      sink.accept(decode.apply(value));
    }

    @Override
    public void addFloat(float value) {
      sink.accept(decode.apply(value));
    }

    @Override
    public void addDouble(double value) {
      sink.accept(decode.apply(value));
    }
  }
}
