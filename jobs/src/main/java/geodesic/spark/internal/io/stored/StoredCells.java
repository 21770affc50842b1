package geodesic.spark.internal.io.stored;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.parquet.io.api.Converter;
import org.apache.parquet.io.api.GroupConverter;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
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

  static RecordMaterializer<Object[]> rows(MessageType schema) {
    Fields root = new Fields(schema, row -> {});
    return new RecordMaterializer<>() {
      @Override
      public Object[] getCurrentRecord() {
        return root.values;
      }

      @Override
      public GroupConverter getRootConverter() {
        return root;
      }
    };
  }

  static int numericDepth(Type type) {
    if (type.isPrimitive()) {
      return StoredScalar.isNumber(type.asPrimitiveType()) ? 0 : -1;
    }
    GroupType group = type.asGroupType();
    if (!isList(group)) {
      return isVector(group) ? 1 : -1;
    }
    Type entry = group.getType(0);
    int inner = numericDepth(wrapsElement(entry) ? entry.asGroupType().getType(0) : entry);
    return inner < 0 ? -1 : inner + 1;
  }

  private static boolean isList(GroupType type) {
    return LogicalTypeAnnotation.listType().equals(type.getLogicalTypeAnnotation());
  }

  private static boolean isVector(GroupType type) {
    return type.getFields().stream().map(Type::getName).toList().equals(VECTOR_FIELDS);
  }

  /** Older writers repeat the element itself, under the name "array". */
  private static boolean wrapsElement(Type entry) {
    return !entry.isPrimitive()
        && entry.asGroupType().getFieldCount() == 1
        && !entry.getName().equals("array");
  }

  private static Converter converter(Type type, Consumer<Object> parent) {
    if (type.isPrimitive()) {
      return new StoredScalar(type.asPrimitiveType(), parent);
    }
    GroupType group = type.asGroupType();
    if (isList(group)) {
      return new Entries(group.getType(0), wrapsElement(group.getType(0)), parent::accept);
    }
    if (LogicalTypeAnnotation.mapType().equals(group.getLogicalTypeAnnotation())) {
      return new Entries(group.getType(0), false, entries -> parent.accept(map(entries)));
    }
    boolean vector = isVector(group);
    return new Fields(
        group, values -> parent.accept(vector ? dense(values) : named(group, values)));
  }

  private static Map<String, Object> named(GroupType type, Object[] values) {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (int i = 0; i < values.length; i++) {
      fields.put(type.getFieldName(i), values[i]);
    }
    return fields;
  }

  private static Map<String, Object> map(List<Object> entries) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (Object entry : entries) {
      Map<?, ?> pair = (Map<?, ?>) entry;
      map.put(String.valueOf(pair.get("key")), pair.get("value"));
    }
    return map;
  }

  private static List<?> dense(Object[] vector) {
    List<?> values = (List<?>) Objects.requireNonNull(vector[3]);
    if (!(vector[2] instanceof List<?> indices)) {
      return values;
    }
    List<Object> dense = new ArrayList<>(Collections.nCopies((Integer) vector[1], 0.0));
    for (int i = 0; i < indices.size(); i++) {
      dense.set((Integer) indices.get(i), values.get(i));
    }
    return dense;
  }

  /** A row or a struct. */
  private static final class Fields extends GroupConverter {
    private final Converter[] children;
    private final Consumer<Object[]> parent;
    private Object[] values = new Object[0];

    Fields(GroupType type, Consumer<Object[]> parent) {
      this.parent = parent;
      children = new Converter[type.getFieldCount()];
      for (int i = 0; i < children.length; i++) {
        int field = i;
        children[i] = converter(type.getType(i), value -> values[field] = value);
      }
    }

    @Override
    public Converter getConverter(int field) {
      return children[field];
    }

    @Override
    public void start() {
      values = new Object[children.length];
    }

    @Override
    public void end() {
      parent.accept(values);
    }
  }

  /** A list, or the entries of a map. */
  private static final class Entries extends GroupConverter {
    private final Converter child;
    private final Consumer<List<Object>> parent;
    private List<Object> entries = new ArrayList<>();

    Entries(Type entry, boolean wrapped, Consumer<List<Object>> parent) {
      this.parent = parent;
      child =
          wrapped
              ? new Fields(entry.asGroupType(), element -> entries.add(element[0]))
              : converter(entry, element -> entries.add(element));
    }

    @Override
    public Converter getConverter(int field) {
      return child;
    }

    @Override
    public void start() {
      entries = new ArrayList<>();
    }

    @Override
    public void end() {
      parent.accept(entries);
    }
  }
}
