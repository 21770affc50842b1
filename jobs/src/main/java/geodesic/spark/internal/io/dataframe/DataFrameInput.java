package geodesic.spark.internal.io.dataframe;

import geodesic.spark.internal.io.FrameRows;
import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.array_repeat;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.rint;
import static org.apache.spark.sql.functions.size;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.when;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Layout;
import geodesic.spark.internal.io.Origin;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.SkippedFile;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Table;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.text.Cells;
import geodesic.spark.internal.io.text.Numbers;
import geodesic.spark.internal.io.text.VectorCell;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/** Brings a DataFrame to the shape of points or pairs. */
public final class DataFrameInput {
  /** The length that stands for a list of several vectors. */
  private static final int SEVERAL = Integer.MAX_VALUE;

  /** Enough rows to tell measurements from columns of 0 and 1. */
  private static final int SAMPLED_ROWS = 200;

  /** What a row is like: the length of its vector (-1 if null), and the state of its ids. */
  private record Trait(int length, boolean missingKey, boolean fractionalKey)
      implements Serializable {}

  private final DataFrameSource source;
  private final DataFrameColumns columns;
  private final boolean hasImages;
  private final Layout layout;
  private final DataFrameSource.@Nullable Index index;

  private DataFrameInput(DataFrameSource source, Role role, InputOptions options) {

    this.source = source;
    columns = new DataFrameColumns(source);
    List<Candidate> candidates = columns.candidates(role, options);
    DataFrameSource.Index range = source.index();
    boolean namesRange = range != null && range.name().equalsIgnoreCase(options.idColumn());
    layout =
        Layout.choose(
            source.name(),
            source.isOneFile(),
            role,
            candidates,
            true,
            null,
            namesRange ? options.toBuilder().idColumn("none").build() : options);
    index = layout.keys().isEmpty() && (namesRange || options.idColumn() == null) ? range : null;
    hasImages = layout.vector() && type(layout.coordinates().get(0)) instanceof BinaryType;
    for (String name : layout.coordinates()) {
      if (!layout.vector() && !DataFrameColumns.isNumeric(type(name))) {
        throw wrongType(
            name, "Coordinates are numbers or vectors of numbers: choose them with --columns.");
      }
    }
    String text = text();
    if (text != null && !(type(text) instanceof StringType)) {
      throw wrongType(text, "Name a column of text with --text-column.");
    }
    for (String name : layout.keys()) {
      if (type(name).simpleString().matches("(array|struct|map|vector|binary).*")) {
        throw wrongType(name, "Ids are whole numbers or text.");
      }
    }
    if (layout.mayBeDummies() && hasOnlyZeroAndOne()) {
      throw layout.dummies(source.name());
    }
  }

  private boolean hasOnlyZeroAndOne() {
    return source
        .table()
        .select(coordinates(layout.coordinates().size()))
        .takeAsList(SAMPLED_ROWS)
        .stream()
        .flatMapToDouble(row -> Arrays.stream(Coordinates.of(row, 0)))
        .allMatch(value -> value == 0 || value == 1 || Double.isNaN(value));
  }

  /** Chooses the columns and checks the rows. */
  public static Table open(
      DataFrameSource source, Storage storage, Role role, InputOptions options) {
    if (source.rows() == 0 && !role.isPairs()) {
      throw new BadInputException(source.name() + " has no rows.");
    }
    return new DataFrameInput(source, role, options).table(storage, options);
  }

  private Table table(Storage storage, InputOptions options) {
    Map<Trait, Long> traits = survey();
    int dimension =
        hasImages ? 0 : layout.vector() ? usualLength(traits) : layout.coordinates().size();
    long badCount = 0;
    for (Map.Entry<Trait, Long> one : traits.entrySet()) {
      Trait trait = one.getKey();
      badCount +=
          trait.missingKey() || (trait.length() >= 0 && trait.length() != dimension)
              ? one.getValue()
              : 0;
    }
    Column problem =
        when(missingKey(), "an id is missing")
            .when(length().geq(0).and(length().notEqual(dimension)), lengthProblem(dimension));
    List<Integer> shape = layout.coordinates().isEmpty() ? List.of() : List.of(dimension);
    DataFrameImages images = null;
    if (hasImages) {
      images =
          new DataFrameImages(
              source,
              source.table().where(functions.not(missingKey())),
              column(layout.coordinates().get(0)),
              layout.role(),
              options);
      shape = images.survey().shape(source.name());
      badCount = source.rows() - images.survey().count();
      problem = problem.otherwise(images.problem());
    }
    Column reason = problem;
    if (badCount > 0 && !options.skipBadRows()) {
      throw refusal(bad(badRows(reason).orderBy("file", "row").first()));
    }

    boolean wholeKeys =
        traits.keySet().stream().noneMatch(Trait::fractionalKey)
            && layout.keys().stream().allMatch(key -> type(key) instanceof NumericType);
    List<Column> selected = new ArrayList<>();
    layout.keys().forEach(key -> selected.add(column(key).cast(wholeKeys ? "long" : "string")));
    if (layout.keys().isEmpty()) {
      selected.add(index == null ? source.position() : index.values());
    }
    String text = text();
    if (!layout.role().isPairs()) {
      selected.add(
          images != null ? images.value() : text != null ? column(text) : coordinates(dimension));
    }
    for (int i = 0; i < 2; i++) {
      selected.set(i, selected.get(i).as(layout.role().leading().get(i)));
    }
    Map<String, String> along = layout.along(columns.names(layout));
    along.forEach((column, name) -> selected.add(travelling(column).as(name)));
    List<String> notes =
        new ArrayList<>(
            index == null
                ? layout.notes(along, dimension)
                : layout.notes(along, dimension, "the index of pandas"));
    List<String> shownAsIndex = source.indexColumns().stream().filter(along::containsKey).toList();
    if (layout.keys().isEmpty() && options.idColumn() == null && !shownAsIndex.isEmpty()) {
      notes.add(
          "Warning: pandas shows %s as the index, but the ids are the rows' positions. --id-column takes a column instead, and --id-column none keeps these."
              .formatted(Wording.list(shownAsIndex)));
    }
    source.nanoseconds().forEach(name -> notes.add(name + " is kept as nanoseconds since 1970."));
    notes.addAll(images == null ? List.of() : images.survey().notes());
    Dataset<Row> good = badCount == 0 ? source.table() : source.table().where(reason.isNull());
    Supplier<Iterator<Entry.Bad>> skipped =
        () -> Transfers.iterate(badRows(reason).javaRDD().map(DataFrameInput::bad));
    return new Table(
        new FrameRows(() -> good.select(selected.toArray(Column[]::new))),
        shape,
        source.rows() - badCount,
        source.bytes().orElse(estimatedBytes(dimension)),
        new Origin(layout.keys().isEmpty() && index == null, layout.origin(true).columns()),
        notes,
        new SkippedFile(storage, source.key(), layout.role(), badCount, skipped),
        layout.keys().isEmpty() ? () -> {} : null);
  }

  private Column travelling(String name) {
    boolean holdsClasses =
        source.classColumns().contains(name) && type(name) instanceof NumericType;
    return holdsClasses ? when(column(name).geq(0), column(name)) : column(name);
  }

  /** Counts the rows by trait in one job, unless the storage already rules out any trouble. */
  private Map<Trait, Long> survey() {
    Map<Trait, Long> traits = new LinkedHashMap<>();
    Column fractional = lit(false);
    boolean needed = layout.vector() && !hasImages;
    for (String key : layout.keys()) {
      needed |= source.mayHoldNulls(columns.get(key).root()) || DataFrameColumns.isReal(type(key));
      if (DataFrameColumns.isReal(type(key))) {
        Column value = column(key).cast("double");
        double limit = type(key) instanceof DecimalType ? 0x1p63 : 0x1p53;
        fractional = fractional.or(rint(value).notEqual(value)).or(functions.abs(value).geq(limit));
      }
    }
    if (needed) {
      Transfers.collect(
              source
                  .table()
                  .select(length(), missingKey(), when(missingKey(), false).otherwise(fractional))
                  .javaRDD()
                  .mapPartitions(DataFrameInput::tally))
          .forEach(part -> part.forEach((trait, count) -> traits.merge(trait, count, Long::sum)));
    }
    return traits;
  }

  private static Iterator<Map<Trait, Long>> tally(Iterator<Row> rows) {
    Map<Trait, Long> traits = new LinkedHashMap<>();
    rows.forEachRemaining(
        row ->
            traits.merge(
                new Trait(row.getInt(0), row.getBoolean(1), row.getBoolean(2)), 1L, Long::sum));
    return List.of(traits).iterator();
  }

  private int usualLength(Map<Trait, Long> traits) {
    Map<Integer, Long> lengths = new LinkedHashMap<>();
    traits.forEach((trait, count) -> lengths.merge(trait.length(), count, Long::sum));
    lengths.remove(-1);
    if (lengths.remove(SEVERAL) != null && lengths.isEmpty()) {
      throw new BadInputException(
          "In " + source.name() + ", " + severalEntries() + ". Save one vector a row.");
    }
    int usual =
        lengths.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(0);
    return SizeLimits.dimension(List.of(usual), source.name(), "Reduce them first.");
  }

  private Column missingKey() {
    Column missing = lit(false);
    for (String key : layout.keys()) {
      missing = missing.or(column(key).isNull());
      missing =
          DataFrameColumns.isReal(type(key))
              ? missing.or(column(key).cast("double").isNaN())
              : missing;
    }
    return missing;
  }

  private Column length() {
    if (!layout.vector() || hasImages) {
      return lit(-1);
    }
    DataFrameColumns.Field list = columns.list(layout);
    return when(list == null ? lit(false) : size(list.column()).gt(1), SEVERAL)
        .when(vector().isNull(), -1)
        .otherwise(size(vector()));
  }

  private String severalEntries() {
    DataFrameColumns.Field list = columns.list(layout);
    return Wording.severalEntries(list == null ? "" : list.name());
  }

  private Column lengthProblem(int dimension) {
    return when(length().equalTo(0), "its vector is empty, or is not made of numbers")
        .when(length().equalTo(SEVERAL), severalEntries())
        .otherwise(
            functions.concat(
                lit("its vector has "),
                length(),
                when(length().equalTo(1), " value").otherwise(" values"),
                lit(", where most rows have " + dimension)));
  }

  /** The column of texts, as the file spells it. */
  private @Nullable String text() {
    String stated = layout.role().textColumn();
    return stated == null
        ? null
        : columns.names(layout).stream()
            .filter(name -> Candidate.key(name).equals(Candidate.key(stated)))
            .findFirst()
            .orElseThrow();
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

  private Column coordinates(int dimension) {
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
      // Spark interprets the transform for each value, so only vectors with a gap get it. Looking
      // for a value that is not there gives null if an element is null, and otherwise false.
      String flat = flattened(columns.get(name).sql(), array);
      values =
          when(functions.array_contains(values, Double.NaN).equalTo(false), values)
              .otherwise(
                  functions.expr(
                      "transform(" + flat + ", v -> coalesce(double(v), double('NaN')))"));
    }
    return coalesce(values, array_repeat(nan, dimension));
  }

  /** A bad row's text leaves out the bytes of images. */
  private Dataset<Row> badRows(Column reason) {
    Column[] all =
        columns.names(layout).stream()
            .map(
                name ->
                    (type(name) instanceof BinaryType
                            ? functions.length(column(name))
                            : column(name))
                        .as(name))
            .toArray(Column[]::new);
    return source
        .table()
        .where(reason.isNotNull())
        .select(source.file().as("file"), source.row().as("row"), reason, to_json(struct(all)));
  }

  private static Entry.Bad bad(Row row) {
    return new Entry.Bad(
        DataFrameSource.shown(row.getString(0)),
        row.getLong(1) == DataFrameSource.UNKNOWN_ROW ? "" : "row",
        row.getLong(1) + 1,
        row.getString(2),
        row.getString(3));
  }

  /** A row whose place is not known is named by how it starts. */
  private static BadInputException refusal(Entry.Bad row) {
    String place =
        row.unit().isEmpty() ? row.file() + ", the row " + Wording.quote(row.text()) : row.file();
    return new Entry.Bad(place, row.unit(), row.number(), row.reason(), row.text()).refusal();
  }

  /** Spark's usual size of a row counts a vector as one value. */
  private long estimatedBytes(int dimension) {
    long others = source.fields().stream().mapToLong(field -> field.dataType().defaultSize()).sum();
    return source.rows() * (others + (layout.vector() ? (long) Float.BYTES * dimension : 0));
  }

  private DataType type(String column) {
    return columns.get(column).type();
  }

  private BadInputException wrongType(String column, String rule) {
    return new BadInputException(
        "The column %s of %s holds %s. %s"
            .formatted(Wording.quote(column), source.name(), type(column).simpleString(), rule));
  }

  private Column column(String name) {
    return columns.get(name).column();
  }
}
