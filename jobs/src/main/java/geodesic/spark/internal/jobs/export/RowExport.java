package geodesic.spark.internal.jobs.export;

import geodesic.BadInputException;
import geodesic.spark.internal.io.stored.StoredCells;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.progress.Feedback;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Exports a table with one line, or one entry along the first axis, for each of its rows. */
record RowExport(
    StoredTable table, ExportOptions options, ExportFiles files, Feedback feedback, long memory) {

  void write() throws IOException {
    List<String> columns = options.select().isEmpty() ? table.columns() : options.select();
    switch (options.format()) {
      case CSV -> csv(columns);
      case JSON_LINES -> jsonLines(columns);
      case NPY, NPZ -> npy(options.select().isEmpty() ? List.of(mainColumn()) : columns);
    }
  }

  private void stream(List<String> columns, String what, OrderedRows.Sink sink) {
    OrderedRows rows = new OrderedRows(table, columns, memory);
    rows.forEach(feedback, sink);
    files.describe(ExportFiles.grouped(table.rows()) + " rows" + what + ", " + rows.order());
  }

  private void jsonLines(List<String> columns) throws IOException {
    Writer out = files.text();
    stream(
        columns,
        "",
        row -> {
          Map<String, Object> named = new LinkedHashMap<>();
          columns.forEach(column -> named.put(column, row[named.size()]));
          out.append(Json.of(named)).append('\n');
        });
  }

  /** A column of vectors of one length is spread over as many columns. */
  private void csv(List<String> columns) throws IOException {
    CsvWriter out = files.csv();
    Set<String> taken = new HashSet<>(columns);
    int[] widths = new int[columns.size()];
    for (int c = 0; c < widths.length; c++) {
      String column = columns.get(c);
      int[] shape = table.numericDepth(column) == 1 ? shape(column) : null;
      widths[c] = shape == null ? 0 : shape[0];
      for (String name : widths[c] == 0 ? List.of(column) : numbered(column, widths[c], taken)) {
        out.cell(name);
      }
    }
    out.endRow();
    stream(
        columns,
        "",
        row -> {
          for (int c = 0; c < widths.length; c++) {
            if (widths[c] == 0) {
              out.cell(row[c]);
            }
            for (int i = 0; i < widths[c]; i++) {
              out.cell(row[c] == null ? null : ((List<?>) row[c]).get(i));
            }
          }
          out.endRow();
        });
  }

  private static List<String> numbered(String stem, int count, Set<String> taken) {
    List<String> names = IntStream.range(0, count).mapToObj(i -> stem + i).toList();
    if (names.stream().anyMatch(taken::contains)) {
      return numbered(stem + "_", count, taken);
    }
    taken.addAll(names);
    return names;
  }

  private String mainColumn() {
    return Stream.concat(Stream.of("path", "z"), table.columns().stream())
        .filter(column -> table.columns().contains(column) && table.numericDepth(column) > 0)
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "%s has no column of vectors. Choose among %s with --select."
                        .formatted(table, String.join(", ", table.columns()))));
  }

  private void npy(List<String> columns) throws IOException {
    for (String column : columns) {
      int depth = table.numericDepth(column);
      if (depth < 0 || (depth > 0 && columns.size() > 1)) {
        throw new BadInputException(
            "An .npy holds one column of arrays, or columns of single numbers. '%s' does not fit in."
                .formatted(column));
      }
    }
    List<String> others = new ArrayList<>(table.columns());
    others.removeAll(columns);
    List<String> arrays = others.stream().filter(column -> table.numericDepth(column) > 0).toList();
    others.removeAll(arrays);
    CsvWriter side = others.isEmpty() ? null : files.side("ids", "Its rows' other columns");
    cells(side, others.toArray(), 0, others.size());

    int[] shape = shape(columns.get(0));
    if (shape == null) {
      throw new BadInputException(
          "The arrays in '%s' differ in size, so they make no .npy. Export to .jsonl instead."
              .formatted(columns.get(0)));
    }
    IntStream inner = columns.size() > 1 ? IntStream.of(columns.size()) : Arrays.stream(shape);
    long[] axes = LongStream.concat(LongStream.of(table.rows()), inner.asLongStream()).toArray();
    boolean narrow = columns.stream().allMatch(table::holdsFloats);
    NpyWriter out =
        new NpyWriter(
            files.bytes(), narrow ? NpyWriter.Element.FLOAT32 : NpyWriter.Element.FLOAT64, axes);
    long[] nulls = {0};
    stream(
        Stream.concat(columns.stream(), others.stream()).toList(),
        " of " + String.join(", ", columns) + " in the shape " + Arrays.toString(axes),
        row -> {
          for (int c = 0; c < columns.size(); c++) {
            nulls[0] += row[c] == null ? 1 : 0;
            put(out, row[c], shape, 0);
          }
          cells(side, row, columns.size(), others.size());
        });
    out.flush();
    if (nulls[0] > 0) {
      files.remark("Warning: " + ExportFiles.grouped(nulls[0]) + " null(s) are given as NaN.");
    }
    if (!arrays.isEmpty()) {
      files.remark("Left out " + String.join(", ", arrays) + ". See --select.");
    }
  }

  private static void cells(@Nullable CsvWriter out, Object[] row, int from, int count)
      throws IOException {
    if (out != null) {
      for (int c = from; c < from + count; c++) {
        out.cell(row[c]);
      }
      out.endRow();
    }
  }

  private static void put(NpyWriter out, @Nullable Object cell, int[] shape, int axis)
      throws IOException {
    if (axis == shape.length) {
      out.put(StoredCells.number(cell));
      return;
    }
    for (int i = 0; i < shape[axis]; i++) {
      put(out, cell == null ? null : ((List<?>) cell).get(i), shape, axis + 1);
    }
  }

  /** The one shape of a column's arrays, with 0 where only nulls show; null if they differ. */
  private int @Nullable [] shape(String column) {
    int[] shape = new int[table.numericDepth(column)];
    Arrays.fill(shape, -1);
    boolean[] even = {true};
    if (shape.length > 0) {
      table.forEach(List.of(column), row -> even[0] &= fits(row[0], shape, 0));
    }
    return even[0] ? Arrays.stream(shape).map(length -> Math.max(0, length)).toArray() : null;
  }

  private static boolean fits(@Nullable Object cell, int[] shape, int axis) {
    if (!(cell instanceof List<?> list)) {
      return true;
    }
    shape[axis] = shape[axis] < 0 ? list.size() : shape[axis];
    return list.size() == shape[axis]
        && (axis + 1 == shape.length || list.stream().allMatch(e -> fits(e, shape, axis + 1)));
  }
}
