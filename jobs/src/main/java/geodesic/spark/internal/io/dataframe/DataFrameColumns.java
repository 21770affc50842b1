package geodesic.spark.internal.io.dataframe;

import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.Formats;
import geodesic.spark.internal.io.Layout;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.text.CellTally;
import geodesic.spark.internal.io.text.Cells;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;

/** The columns of a DataFrame and the fields of its structs, by their dotted names. */
final class DataFrameColumns {

  /** Rows that are looked at where a column's type does not tell what it holds. */
  private static final int SAMPLED_ROWS = 20;

  /**
   * A column or a field, with the SQL that reads it.
   *
   * @param list the list in whose first element it lies, if any
   */
  record Field(String name, String root, String sql, DataType type, @Nullable Field list) {
    Column column() {
      return functions.expr(sql);
    }

    private boolean isStruct() {
      return type instanceof StructType;
    }
  }

  private final DataFrameSource source;
  private final Map<String, Field> fields = new LinkedHashMap<>();

  /** The lists that are read by the fields of their first element. */
  private final Set<String> lists = new HashSet<>();

  DataFrameColumns(DataFrameSource source) {
    this.source = source;
    List<StructField> top = source.fields();
    Set<String> taken = top.stream().map(f -> Candidate.key(f.name())).collect(Collectors.toSet());
    top.forEach(
        f -> add(new Field(f.name(), f.name(), quoted(f.name()), f.dataType(), null), taken));
  }

  private void add(Field field, Set<String> taken) {
    fields.put(field.name(), field);
    if (field.type() instanceof StructType struct) {
      addFields(new Field(field.name(), field.root(), field.sql(), struct, field.list()), taken);
    } else if (field.list() == null
        && field.type() instanceof ArrayType array
        && array.elementType() instanceof StructType entry
        && Arrays.stream(entry.fields())
            .anyMatch(
                f -> Candidate.namesListedVector(f.name()) && f.dataType() instanceof ArrayType)) {
      lists.add(field.name());
      addFields(
          new Field(
              field.name() + Candidate.FIRST,
              field.root(),
              "get(" + field.sql() + ", 0)",
              entry,
              field),
          taken);
    }
  }

  private void addFields(Field struct, Set<String> taken) {
    for (StructField child : ((StructType) struct.type()).fields()) {
      String name = struct.name() + "." + child.name();
      while (taken.contains(Candidate.key(name))) {
        name += "_input";
      }
      add(
          new Field(
              name,
              struct.root(),
              struct.sql() + "." + quoted(child.name()),
              child.dataType(),
              struct.list()),
          taken);
    }
  }

  /** The list whose only element holds a layout's vector, if one does. */
  @Nullable Field list(Layout layout) {
    return layout.vector() ? get(layout.coordinates().get(0)).list() : null;
  }

  Field get(String name) {
    return Objects.requireNonNull(fields.get(name), name);
  }

  /** The columns in order, with the fields of the opened structs in their place. */
  List<String> names(Layout layout) {
    List<String> opened = layout.opened();
    Field list = list(layout);
    return fields.values().stream()
        .filter(f -> f.list() == null ? !f.equals(list) : f.list().equals(list))
        .filter(
            f ->
                opened.contains(Candidate.key(f.root()))
                    ? !f.isStruct()
                    : f.name().equals(f.root()))
        .map(Field::name)
        .toList();
  }

  /** What each column holds. Text and bytes are sampled in a job, unless they cannot matter. */
  List<Candidate> candidates(Role role, InputOptions options) {
    Map<String, Candidate.Kind> kinds = new HashMap<>();
    fields.values().forEach(field -> kinds.put(field.name(), kind(field)));
    boolean settled =
        role.isPairs()
            || role.textColumn() != null
            || (options.columns().isEmpty()
                && !role.keepsImageFiles()
                && Stream.of("z", "embedding")
                    .anyMatch(name -> kinds.get(name) == Candidate.Kind.VECTOR));
    List<Field> unknown =
        fields.values().stream()
            .filter(f -> f.type() instanceof StringType || f.type() instanceof BinaryType)
            .filter(
                f ->
                    !settled
                        && !source.isPartition(f.name())
                        && !Candidate.key(f.name()).equals("id"))
            .toList();
    if (!unknown.isEmpty()) {
      List<Row> sample =
          source
              .table()
              .select(unknown.stream().map(Field::column).toArray(Column[]::new))
              .takeAsList(SAMPLED_ROWS);
      for (int i = 0; i < unknown.size(); i++) {
        int at = i;
        kinds.put(
            unknown.get(i).name(),
            sampled(
                unknown.get(i),
                sample.stream().filter(row -> !row.isNullAt(at)).map(row -> row.get(at)).toList()));
      }
    }
    return fields.values().stream()
        .map(
            f ->
                new Candidate(
                    f.name(), kinds.getOrDefault(f.name(), Candidate.Kind.OTHER), f.root()))
        .toList();
  }

  private static Candidate.Kind sampled(Field field, List<Object> values) {
    if (field.type() instanceof BinaryType) {
      String owner = field.name().replaceFirst("\\.bytes$", "");
      if (values.stream().anyMatch(value -> Formats.isImage((byte[]) value))
          || (values.isEmpty() && owner.matches("(?i)image|img"))) {
        return Candidate.Kind.IMAGE;
      }
      return Candidate.namesContent(owner) || !owner.equals(field.name())
          ? Candidate.Kind.OPAQUE
          : Candidate.Kind.OTHER;
    }
    CellTally tally = new CellTally(field.name());
    values.forEach(value -> tally.add(Cells.trim((String) value)));
    return tally.kind() == Candidate.Kind.NUMBER ? Candidate.Kind.OTHER : tally.kind();
  }

  private Candidate.Kind kind(Field field) {
    if (source.isPartition(field.name())
        || source.nanoseconds().contains(field.name())
        || (source.indexColumns().contains(field.name())
            && !field.name().startsWith("__index_level_"))
        || lists.contains(field.name())
        || field.isStruct()) {
      return Candidate.Kind.OTHER;
    }
    Candidate.Kind kind = kind(field.type());
    boolean collection = field.type() instanceof ArrayType || field.type() instanceof MapType;
    boolean suspect =
        Candidate.namesContent(field.name())
            || field.type().catalogString().matches(".*array<(float|double)>.*");
    return kind == Candidate.Kind.OTHER && collection && suspect ? Candidate.Kind.OPAQUE : kind;
  }

  private static Candidate.Kind kind(DataType type) {
    if (type instanceof ArrayType array) {
      return kind(array.elementType()) == Candidate.Kind.OTHER
              || array.elementType() instanceof UserDefinedType
          ? Candidate.Kind.OTHER
          : Candidate.Kind.VECTOR;
    }
    if (type instanceof NumericType) {
      return isReal(type) ? Candidate.Kind.NUMBER : Candidate.Kind.WHOLE;
    }
    return type.simpleString().equals("vector") ? Candidate.Kind.VECTOR : Candidate.Kind.OTHER;
  }

  static boolean isNumeric(DataType type) {
    return kind(type) != Candidate.Kind.OTHER;
  }

  static boolean isReal(DataType type) {
    return type.equals(DataTypes.FloatType)
        || type.equals(DataTypes.DoubleType)
        || type instanceof DecimalType;
  }

  private static String quoted(String name) {
    return "`" + name.replace("`", "``") + "`";
  }
}
