package geodesic.spark.internal.jobs.export;

import static geodesic.spark.internal.jobs.export.ExportFiles.grouped;

import geodesic.BadInputException;
import geodesic.spark.internal.io.stored.StoredCells;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.jobs.export.ExportOptions.Format;
import geodesic.spark.internal.jobs.export.PairSurvey.Axis;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Exports a table of pairs as a matrix. One pass finds the ids. Each further pass fills as many of
 * the matrix's rows as fit in memory.
 */
record MatrixExport(
    StoredTable table, ExportOptions options, ExportFiles files, Feedback feedback) {

  /** A warning names a few ids as examples, and stays one line. */
  private static final int IDS_NAMED = 5;

  private interface Lines {
    void write(Object id, double[] entries) throws IOException;
  }

  /**
   * Where each pair goes.
   *
   * @param columns the table's source, target and distance
   * @param square whether rows and columns are one set of points
   */
  record Plan(List<String> columns, Axis down, Axis across, boolean square) {}

  /** Writes a table of distances, or else the lengths of a table of paths. */
  void write(boolean distances, long memory) throws IOException {
    List<String> columns = List.of("source", "target", distances ? "distance" : "length");
    table.require(List.of("source", "target", columns.get(2), "status"), "a table of distances");
    boolean nearest = distances && table.columns().contains("rank");
    requireFormat(nearest);
    CsvWriter ids = options.format() == Format.CSV ? null : files.side("ids", "Its rows' ids");
    PairSurvey survey = new PairSurvey(table, columns.get(2), feedback);
    if (survey.sources.isEmpty()) {
      throw new BadInputException(table + " has no pairs, so there is no matrix.");
    }
    boolean square = !distances || isSquare(survey, nearest);
    Axis down = new Axis(square ? survey.allIds() : survey.sources);
    Plan plan = new Plan(columns, down, square ? down : new Axis(survey.targets), square);
    if (ids != null) {
      list(down, ids);
      if (!square) {
        list(plan.across, files.side("column-ids", "Its columns' ids"));
      }
    }
    if (nearest) {
      sparse(plan, survey, memory);
    } else {
      dense(plan, survey, memory);
    }
    files.describe(
        "a %smatrix of %s by %s distances"
            .formatted(
                nearest ? "sparse " : "", grouped(down.size()), grouped(plan.across.size())));
    if (survey.notConverged > 0) {
      files.remark(
          "Warning: "
              + grouped(survey.notConverged)
              + " pair(s) did not converge, and have the"
              + " best distance found.");
    }
    if ("true".equals(table.made().options().get("fast"))) {
      files.remark("The distances are estimates, made with --fast.");
    }
  }

  private void requireFormat(boolean nearest) {
    Format format = options.format();
    if (nearest && format != Format.NPZ) {
      throw new BadInputException(
          table
              + " holds only each point's nearest neighbours, which fill no matrix. Export to .npz"
              + " for a sparse one, or run `distances` without --top-k.");
    }
    if (!nearest && (format == Format.NPZ || format == Format.JSON_LINES)) {
      throw new BadInputException(
          "A full matrix goes into .npy or .csv. An .npz is for a table made with --top-k.");
    }
    if (nearest && (options.fill() != null || !options.select().isEmpty())) {
      throw new BadInputException("A sparse matrix takes neither --fill nor --select.");
    }
  }

  /** A table without a record shows by its ids whether it sets one set against another. */
  private boolean isSquare(PairSurvey survey, boolean nearest) {
    if (!table.made().kind().isEmpty()) {
      return !table.made().options().containsKey("to");
    }
    Set<Object> sources = survey.sources;
    return nearest
        ? sources.containsAll(survey.targets)
        : table.rows() == 1 || table.rows() != (long) sources.size() * survey.targets.size();
  }

  private static void list(Axis axis, CsvWriter out) throws IOException {
    out.cell("id");
    out.endRow();
    for (Object id : axis.ids) {
      out.cell(id);
      out.endRow();
    }
  }

  private void sparse(Plan plan, PairSurvey survey, long memory) throws IOException {
    SparseMatrix matrix = new SparseMatrix(plan, survey.known, memory);
    pass(plan, matrix::add);
    matrix.write(files.bytes());
    if (!survey.lacking().isEmpty()) {
      files.remark("Warning: rows without a distance are left out: " + survey.lacking() + ".");
    }
  }

  private void dense(Plan plan, PairSurvey survey, long memory) throws IOException {
    int height = plan.down.size();
    int width = plan.across.size();
    NpyWriter npy =
        options.format() == Format.NPY
            ? new NpyWriter(files.bytes(), NpyWriter.Element.FLOAT64, height, width)
            : null;
    Lines lines = lines(plan, npy);
    double fill = options.fillValue(survey.largest);
    int bandHeight = (int) Math.max(1, Math.min(height, memory / Double.BYTES / width));
    double[][] band = new double[bandHeight][width];
    if (bandHeight < height) {
      feedback.note("The heap holds " + grouped(bandHeight) + " of the matrix's rows at a time.");
    }
    long empty = 0;
    List<Object> alone = new ArrayList<>();
    for (int first = 0; first < height; first += bandHeight) {
      fillBand(plan, band, first);
      for (int i = first; i < Math.min(height, first + bandHeight); i++) {
        double[] entries = band[i - first];
        if (plan.square) {
          entries[i] = 0;
        }
        int gaps = closeGaps(entries, fill);
        empty += gaps;
        if (gaps > 0 && gaps == width - (plan.square ? 1 : 0)) {
          alone.add(plan.down.ids.get(i));
        }
        lines.write(plan.down.ids.get(i), entries);
      }
    }
    if (npy != null) {
      npy.flush();
    }
    warnOfGaps(empty, survey.lacking(), fill, alone);
  }

  private Lines lines(Plan plan, @Nullable NpyWriter npy) throws IOException {
    if (npy != null) {
      return (id, entries) -> {
        for (double entry : entries) {
          npy.put(entry);
        }
      };
    }
    CsvWriter csv = files.csv();
    csv.cell("id");
    for (Object id : plan.across.ids) {
      csv.cell(id);
    }
    csv.endRow();
    return (id, entries) -> {
      csv.cell(id);
      for (double entry : entries) {
        csv.cell(entry);
      }
      csv.endRow();
    };
  }

  private void fillBand(Plan plan, double[][] band, int first) {
    for (double[] entries : band) {
      Arrays.fill(entries, Double.NaN);
    }
    pass(
        plan,
        row -> {
          int source = plan.down.place(row[0]);
          int target = plan.across.place(row[1]);
          enter(band, source - first, target, StoredCells.number(row[2]));
          if (plan.square) {
            enter(band, target - first, source, StoredCells.number(row[2]));
          }
        });
  }

  /** A pair that occurs twice keeps its shorter distance, whichever comes first. */
  private static void enter(double[][] band, int row, int column, double distance) {
    if (row >= 0 && row < band.length && !(band[row][column] <= distance)) {
      band[row][column] = distance;
    }
  }

  private static int closeGaps(double[] entries, double fill) {
    int gaps = 0;
    for (int j = 0; j < entries.length; j++) {
      if (Double.isNaN(entries[j])) {
        entries[j] = fill;
        gaps++;
      }
    }
    return gaps;
  }

  private void pass(Plan plan, Consumer<Object[]> known) {
    try (Progress progress = feedback.progress("Placing", "pairs", table.rows())) {
      table.forEach(
          plan.columns,
          OrderedRows.counting(
              progress,
              row -> {
                if (PairSurvey.isKnown(row)) {
                  known.accept(row);
                }
              }));
    }
  }

  private void warnOfGaps(long empty, String lacking, double fill, List<Object> alone) {
    if (empty == 0) {
      return;
    }
    files.remark(
        "Warning: %s entries have no distance (pairs: %s), and hold %s.%s"
            .formatted(
                grouped(empty),
                lacking.isEmpty() ? "not in the table" : lacking,
                fill,
                Double.isNaN(fill)
                    ? " scikit-learn refuses NaN: --fill takes a number, or max for the largest"
                        + " distance."
                    : ""));
    if (!alone.isEmpty()) {
      files.remark(
          "Warning: %s point(s) have no distance to any other, such as %s."
              .formatted(
                  grouped(alone.size()), alone.subList(0, Math.min(IDS_NAMED, alone.size()))));
    }
  }
}
