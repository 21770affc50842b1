package geodesic.spark.internal.io.dataframe;

import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;
import static org.apache.spark.sql.functions.when;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Layout;
import geodesic.spark.internal.io.LayoutChooser;
import geodesic.spark.internal.io.Origin;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.SkippedFile;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Table;
import geodesic.spark.internal.io.Wording;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/** Brings a DataFrame to the shape of points or pairs. */
public final class DataFrameInput {
  /** Enough rows to tell measurements from columns of 0 and 1. */
  private static final int SAMPLED_ROWS = 200;

  private final DataFrameSource source;
  private final DataFrameColumns columns;
  private final Layout layout;
  private final DataFramePoints points;
  private final DataFrameSource.@Nullable Index index;

  private DataFrameInput(DataFrameSource source, Role role, InputOptions options) {
    this.source = source;
    columns = new DataFrameColumns(source);
    List<Candidate> candidates = columns.candidates(role, options);
    DataFrameSource.Index range = source.index();
    boolean namesRange = range != null && range.name().equalsIgnoreCase(options.idColumn());
    layout =
        LayoutChooser.choose(
            new LayoutChooser.Input(source.name(), source.isOneFile(), true, null),
            role,
            candidates,
            namesRange ? options.toBuilder().idColumn("none").build() : options);
    index = layout.keys().isEmpty() && (namesRange || options.idColumn() == null) ? range : null;
    points = new DataFramePoints(source, columns, layout);
    requireTypes();
    if (layout.mayBeDummies() && hasOnlyZeroAndOne()) {
      throw layout.dummies(source.name());
    }
  }

  private void requireTypes() {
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
  }

  private boolean hasOnlyZeroAndOne() {
    return source
        .table()
        .select(points.coordinates(layout.coordinates().size()))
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
    DataFrameSurvey survey = new DataFrameSurvey(points);
    int dimension = dimension(survey);
    long badCount = survey.badRows(dimension);
    Column problem = survey.problem(dimension);
    List<Integer> shape = layout.coordinates().isEmpty() ? List.of() : List.of(dimension);
    DataFrameImages images = null;
    if (points.areImages()) {
      Dataset<Row> withIds = source.table().where(functions.not(survey.lacksId()));
      images =
          new DataFrameImages(
              source, withIds, column(layout.coordinates().get(0)), layout.role(), options);
      shape = images.survey().shape(source.name());
      badCount = source.rows() - images.survey().count();
      problem = problem.otherwise(images.problem());
    }
    Column reason = problem;
    if (badCount > 0 && !options.skipBadRows()) {
      throw refusal(bad(badRows(reason).orderBy("file", "row").first()));
    }

    Map<String, String> along = layout.along(columns.names(layout));
    List<Column> selected = new ArrayList<>(ids(survey));
    if (!layout.role().isPairs()) {
      selected.add(images != null ? images.value() : textOrCoordinates(dimension));
    }
    for (int i = 0; i < 2; i++) {
      selected.set(i, selected.get(i).as(layout.role().leading().get(i)));
    }
    along.forEach((column, name) -> selected.add(travelling(column).as(name)));

    List<String> notes = notes(along, dimension, options);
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

  /** The number of coordinates, or 0 for images. */
  private int dimension(DataFrameSurvey survey) {
    if (points.areImages()) {
      return 0;
    }
    return layout.vector() ? survey.usualLength() : layout.coordinates().size();
  }

  /** The id of a point, or the two of a pair. */
  private List<Column> ids(DataFrameSurvey survey) {
    if (layout.keys().isEmpty()) {
      return List.of(index == null ? source.position() : index.values());
    }
    String type = survey.hasWholeIds() ? "long" : "string";
    return layout.keys().stream().map(key -> column(key).cast(type)).toList();
  }

  private Column textOrCoordinates(int dimension) {
    String text = text();
    return text != null ? column(text) : points.coordinates(dimension);
  }

  private List<String> notes(Map<String, String> along, int dimension, InputOptions options) {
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
    return notes;
  }

  /** A column that is carried along. In a column of class numbers, a negative one becomes null. */
  private Column travelling(String name) {
    boolean holdsClasses =
        source.classColumns().contains(name) && type(name) instanceof NumericType;
    return holdsClasses ? when(column(name).geq(0), column(name)) : column(name);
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
