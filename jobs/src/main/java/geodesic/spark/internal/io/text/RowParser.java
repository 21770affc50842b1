package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Layout;
import geodesic.spark.internal.io.Wording;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Takes the keys and the coordinates from rows of text, or says why it cannot. */
final class RowParser {
  /**
   * What a good row has.
   *
   * @param numericStart whether the first column holds numbers, so that "Total" there is no id
   */
  record Rules(Layout layout, List<String> labelColumns, int dimension, boolean numericStart)
      implements Serializable {
    boolean isLabel(String column) {
      return Candidate.namesLabels(column)
          || labelColumns.stream().anyMatch(column::equalsIgnoreCase);
    }
  }

  private static final Pattern TOTAL =
      Pattern.compile("(?i)((grand |sub)?totals?|sum|mean|average):?");

  private static final Set<String> LAST_TOTALS =
      Set.of("Total", "TOTAL", "Total:", "Totals", "Grand Total", "Grand total");

  private final Rules rules;
  private final TextFile source;
  private final TextRows rows;
  private int[] keys = {};
  private int[] coordinates = {};
  private int known = -1;
  private double[] point = {};

  RowParser(Rules rules, TextFile source, TextRows rows) {
    this.rules = rules;
    this.source = source;
    this.rows = rows;
  }

  /**
   * Reads a row. It is good if this gives null, and {@link #point()} then holds its coordinates.
   */
  Entry.@Nullable Bad parse(TextRows.Raw row) {
    if (known != rows.columns().size()) {
      known = rows.columns().size();
      keys = rules.layout().keys().stream().mapToInt(rows::indexOf).toArray();
      coordinates = rules.layout().coordinates().stream().mapToInt(rows::indexOf).toArray();
    }
    String problem = row.problem() != null ? row.problem() : problem(row);
    return problem == null
        ? null
        : new Entry.Bad(source.file().shown(), "line", row.line(), problem, row.text());
  }

  double[] point() {
    return point;
  }

  String key(TextRows.Raw row, int which) {
    return row.cell(keys[which]);
  }

  private @Nullable String problem(TextRows.Raw row) {
    String first = row.cell(0);
    if (!first.isEmpty()
        && first.charAt(0) > '9'
        && (rules.numericStart() ? TOTAL.matcher(first).matches() : isLastTotal(first))) {
      return Wording.quote(row.text()) + " looks like a row of totals";
    }
    for (int i = 0; i < keys.length; i++) {
      if (key(row, i).isEmpty()) {
        return "the column " + Wording.quote(rules.layout().keys().get(i)) + " has no id";
      }
    }
    String problem = rules.layout().vector() ? readVector(row) : readColumns(row);
    for (int i = 0; i < point.length; i++) {
      point[i] = Double.isFinite(point[i]) ? point[i] : Double.NaN;
    }
    return problem;
  }

  /**
   * If the ids are words, "Total" may be an id. It is taken for a row of totals only at the end.
   */
  private boolean isLastTotal(String first) {
    return source.dialect() == TextFile.Dialect.TABLE
        && source.delimiter() != null
        && LAST_TOTALS.contains(first)
        && rows.isAtEnd();
  }

  private @Nullable String readVector(TextRows.Raw row) {
    String cell = row.cell(coordinates[0]);
    double[] values = VectorCell.parse(cell);
    if (values == null && Numbers.isMissing(cell)) {
      values = new double[rules.dimension()];
      Arrays.fill(values, Double.NaN);
    }
    if (values == null && SparseCell.isOne(cell)) {
      return describe(cell, 0)
          + " is a sparse vector with an entry that is out of range, repeated or no number";
    }
    if (values == null) {
      return describe(cell, 0)
          + (VectorCell.isCutShort(cell)
              ? " was cut short with '...' when it was printed; save lists, or use Parquet"
              : " is not a vector of numbers");
    }
    point = values;
    return values.length == rules.dimension()
        ? null
        : "%s has %s, where most rows have %s"
            .formatted(describe(cell, 0), Wording.count(values.length, "value"), rules.dimension());
  }

  private @Nullable String readColumns(TextRows.Raw row) {
    point = new double[coordinates.length];
    Numbers numbers = source.numbers();
    for (int i = 0; i < point.length; i++) {
      String cell = row.cell(coordinates[i]);
      point[i] = numbers.plain(cell);
      if (Double.isNaN(point[i]) && !Numbers.isMissing(cell)) {
        Double value = numbers.parse(cell);
        if (value == null) {
          return describe(cell, i)
              + " is not a number"
              + (cell.matches("[-+\\d.,]*[.,]\\d+")
                  ? " with the decimal mark '" + numbers.mark() + "' (see --decimal)"
                  : "");
        }
        point[i] = value;
      }
    }
    return null;
  }

  private String describe(String cell, int coordinate) {
    return Wording.quote(cell)
        + " in the column "
        + Wording.quote(rules.layout().coordinates().get(coordinate));
  }
}
