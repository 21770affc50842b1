package geodesic.spark.input;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.array_repeat;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.rint;
import static org.apache.spark.sql.functions.size;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.when;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;

/** Reads Parquet through Spark's own reader, and brings it to the shape of points or pairs. */
final class ParquetInput {
  /** What a row is like: the length of its vector (-1 if null), and the state of its ids. */
  private record Trait(int length, boolean missingKey, boolean fractionalKey)
      implements Serializable {}

  private final Listing listing;
  private final ParquetFiles files;
  private final StructType schema;
  private final Layout layout;

  private ParquetInput(Listing listing, ParquetFiles files, Role role, InputOptions options) {
    this.listing = listing;
    this.files = files;
    schema = files.table().schema();
    List<Candidate> columns =
        Arrays.stream(schema.fields())
            .map(
                f ->
                    new Candidate(
                        f.name(),
                        files.isPartition(f.name()) || files.nanoseconds().contains(f.name())
                            ? Candidate.Kind.OTHER
                            : kind(f.dataType())))
            .toList();
    layout = Layout.choose(listing, role, columns, true, options);
    for (String name : layout.coordinates()) {
      if (kind(type(name)) == Candidate.Kind.OTHER) {
        throw wrongType(
            name, "Coordinates are numbers or vectors of numbers: choose them with --columns.");
      }
    }
    for (String name : layout.keys()) {
      if (type(name).simpleString().matches("(array|struct|map|vector|binary).*")) {
        throw wrongType(name, "Ids are whole numbers or text.");
      }
    }
  }

  static Table open(
      SparkSession spark, Workers workers, Listing listing, Role role, InputOptions options) {
    ParquetFiles files = new ParquetFiles(spark, workers, listing);
    if (files.rows() == 0 && role == Role.POINTS) {
      throw new BadInputException(listing.path() + " has no rows.");
    }
    return new ParquetInput(listing, files, role, options).table(workers.storage(), options);
  }

  private Table table(Storage storage, InputOptions options) {
    Map<Trait, Long> traits = survey();
    int dimension = layout.vector() ? usualLength(traits) : layout.coordinates().size();
    long badCount = 0;
    for (Map.Entry<Trait, Long> one : traits.entrySet()) {
      Trait trait = one.getKey();
      badCount +=
          trait.missingKey() || (trait.length() >= 0 && trait.length() != dimension)
              ? one.getValue()
              : 0;
    }
    Column isBad = missingKey().or(length().geq(0).and(length().notEqual(dimension)));
    if (badCount > 0 && !options.skipBadRows()) {
      throw bad(badRows(isBad).orderBy("file", "row").first(), dimension).refusal();
    }

    boolean wholeKeys =
        traits.keySet().stream().noneMatch(Trait::fractionalKey)
            && layout.keys().stream().allMatch(key -> type(key) instanceof NumericType);
    List<Column> columns = new ArrayList<>();
    layout.keys().forEach(key -> columns.add(column(key).cast(wholeKeys ? "long" : "string")));
    if (layout.keys().isEmpty()) {
      columns.add(files.position());
    }
    if (layout.role() == Role.POINTS) {
      columns.add(coordinates(dimension));
    }
    for (int i = 0; i < 2; i++) {
      columns.set(i, columns.get(i).as(layout.role().leading().get(i)));
    }
    Map<String, String> along = layout.along(List.of(schema.fieldNames()));
    along.forEach((column, name) -> columns.add(column(column).as(name)));

    List<String> notes = new ArrayList<>(layout.notes(along, dimension));
    files.nanoseconds().forEach(name -> notes.add(name + " is kept as nanoseconds since 1970."));

    Dataset<Row> good = badCount == 0 ? files.table() : files.table().where(functions.not(isBad));
    Supplier<Iterator<Entry.Bad>> skipped =
        () -> badRows(isBad).javaRDD().map(row -> bad(row, dimension)).toLocalIterator();
    return new Table(
        () -> good.select(columns.toArray(Column[]::new)),
        layout.role() == Role.POINTS ? List.of(dimension) : List.of(),
        files.rows() - badCount,
        listing.bytes(),
        notes,
        new SkippedFile(storage, listing, layout.role(), badCount, skipped),
        layout.keys().isEmpty() ? () -> {} : null);
  }

  /** Counts the rows by trait in one job, unless the footers already rule out any trouble. */
  private Map<Trait, Long> survey() {
    Map<Trait, Long> traits = new LinkedHashMap<>();
    Column fractional = lit(false);
    boolean needed = layout.vector();
    for (String key : layout.keys()) {
      needed |= files.mayHoldNulls(key) || isReal(type(key));
      if (isReal(type(key))) {
        Column value = column(key).cast("double");
        double limit = type(key) instanceof DecimalType ? 0x1p63 : 0x1p53;
        fractional = fractional.or(rint(value).notEqual(value)).or(functions.abs(value).geq(limit));
      }
    }
    if (needed) {
      files
          .table()
          .select(length(), missingKey(), when(missingKey(), false).otherwise(fractional))
          .javaRDD()
          .mapPartitions(ParquetInput::tally)
          .collect()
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
    int usual =
        lengths.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(0);
    return Limits.dimension(List.of(usual), listing.path(), "Reduce them first.");
  }

  private Column missingKey() {
    Column missing = lit(false);
    for (String key : layout.keys()) {
      missing = missing.or(column(key).isNull());
      missing = isReal(type(key)) ? missing.or(column(key).cast("double").isNaN()) : missing;
    }
    return missing;
  }

  private Column length() {
    return layout.vector() ? when(vector().isNull(), -1).otherwise(size(vector())) : lit(-1);
  }

  /** The vector column as one flat array. */
  private Column vector() {
    String name = layout.coordinates().get(0);
    if (type(name) instanceof ArrayType array) {
      return functions.expr(flattened(quoted(name), array));
    }
    Column vector = column(name);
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
    if (!files.mayHoldNulls(name)) {
      return values;
    }
    if (type(name) instanceof ArrayType array) {
      // Spark interprets this for each value, which is why the footers are asked first.
      String flat = flattened(quoted(name), array);
      values = functions.expr("transform(" + flat + ", v -> coalesce(double(v), double('NaN')))");
    }
    return coalesce(values, array_repeat(nan, dimension));
  }

  private Dataset<Row> badRows(Column isBad) {
    Column[] all =
        Arrays.stream(schema.fieldNames()).map(ParquetInput::column).toArray(Column[]::new);
    return files
        .table()
        .where(isBad)
        .select(
            ParquetFiles.FILE.as("file"),
            ParquetFiles.ROW.as("row"),
            missingKey(),
            length(),
            to_json(struct(all)));
  }

  private static Entry.Bad bad(Row row, int dimension) {
    String reason =
        row.getBoolean(2)
            ? "an id is missing"
            : "its vector has "
                + Wording.count(row.getInt(3), "value")
                + ", where most rows have "
                + dimension;
    return new Entry.Bad(
        ParquetFiles.shown(row.getString(0)), "row", row.getLong(1) + 1, reason, row.getString(4));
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

  private static boolean isReal(DataType type) {
    return type.equals(DataTypes.FloatType)
        || type.equals(DataTypes.DoubleType)
        || type instanceof DecimalType;
  }

  private DataType type(String column) {
    return schema.apply(column).dataType();
  }

  private BadInputException wrongType(String column, String rule) {
    return new BadInputException(
        "The column %s of %s holds %s. %s"
            .formatted(Wording.quote(column), listing.path(), type(column).simpleString(), rule));
  }

  private static Column column(String name) {
    return col(quoted(name));
  }

  private static String quoted(String name) {
    return "`" + name.replace("`", "``") + "`";
  }
}
