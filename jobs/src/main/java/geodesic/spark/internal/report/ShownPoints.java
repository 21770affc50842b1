package geodesic.spark.internal.report;

import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.stored.StoredCells;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.jobs.labels.MissingLabels;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.PointSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * The sample of points that a report shows. Each list has an entry for every point, or is empty if
 * the table lacks that column.
 *
 * @param labels an empty text for a point without a label
 */
record ShownPoints(double[][] points, List<Object> ids, List<String> labels, List<String> texts) {
  static final ShownPoints NONE = new ShownPoints(new double[0][], List.of(), List.of(), List.of());

  /** A point as its text or its id, with its label if it has one. */
  String describe(int point) {
    String name = texts.isEmpty() ? "Point " + ids.get(point) : texts.get(point);
    boolean hasLabel = !labels.isEmpty() && !labels.get(point).isEmpty();
    return hasLabel ? name + " [" + labels.get(point) + "]" : name;
  }

  /** Draws the sample from a table. */
  record Reader(ReportInputs inputs, @Nullable String labelColumn) {
    /** Takes one Spark job. */
    ShownPoints read(PointTable table) {
      inputs.requireDimension("The points", table.dimension());
      int most = ReportInputs.mostPoints(table.dimension());
      double share = Math.min(1, (double) most / (double) table.count());
      List<String> names = List.of(table.rows().columns());
      List<String> shown = shownAmong(names);
      Column[] all = Columns.all(table.rows());
      Column[] selected =
          shown.stream().map(name -> all[names.indexOf(name)]).toArray(Column[]::new);
      List<Row> rows = table.rows().select(selected).sample(share, 0).collectAsList();
      List<Object[]> cells =
          rows.stream()
              .map(row -> IntStream.range(0, row.size()).mapToObj(row::get).toArray())
              .toList();
      return of(
          rows.stream().map(row -> Coordinates.of(row, 0)).toList(),
          shown,
          cells,
          table.missingLabels());
    }

    ShownPoints read(StoredTable table) {
      List<String> shown = shownAmong(table.columns());
      List<Object[]> rows =
          table.sample(shown, ReportInputs.mostPoints(inputs.dimension())).stream()
              .filter(row -> row[0] != null)
              .toList();
      List<double[]> points = rows.stream().map(row -> StoredCells.vector(row[0])).toList();
      points.forEach(point -> inputs.requireDimension("The points", point.length));
      return of(points, shown, rows, null);
    }

    /** The columns of the coordinates, the ids, the labels and the texts, as far as they exist. */
    private List<String> shownAmong(List<String> columns) {
      return Stream.of("z", "id", labelColumn, textColumn())
          .flatMap(
              wanted -> columns.stream().filter(name -> name.equalsIgnoreCase(wanted)).limit(1))
          .distinct()
          .toList();
    }

    private String textColumn() {
      return inputs.options().getOrDefault("text-column", "text");
    }

    private ShownPoints of(
        List<double[]> points,
        List<String> columns,
        List<Object[]> rows,
        @Nullable List<String> missingLabels) {
      List<String> labels = cells(columns, rows, labelColumn).stream().map(Reader::text).toList();
      return new ShownPoints(
          points.stream().map(inputs.scaling()::shown).toArray(double[][]::new),
          cells(columns, rows, "id"),
          withoutMarks(labels, missingLabels),
          cells(columns, rows, textColumn()).stream()
              .map(cell -> NearestRows.shortened(text(cell)))
              .toList());
    }

    private static List<Object> cells(
        List<String> columns, List<Object[]> rows, @Nullable String name) {
      return IntStream.range(0, columns.size())
          .filter(c -> columns.get(c).equalsIgnoreCase(name))
          .boxed()
          .flatMap(c -> rows.stream().map(row -> row[c]))
          .toList();
    }

    /**
     * Empties marks such as NA. They are the given ones, else those that the paths were solved
     * with, else detected.
     */
    private List<String> withoutMarks(List<String> labels, @Nullable List<String> given) {
      MissingLabels tally =
          new MissingLabels(given != null ? given : inputs.listOption("missing-labels"));
      labels.forEach(tally::add);
      List<String> marks = tally.marks(false);
      return labels.stream().map(label -> marks.contains(label) ? "" : label).toList();
    }

    private static String text(@Nullable Object cell) {
      return PointSet.isLabel(cell) ? String.valueOf(cell) : "";
    }
  }
}
