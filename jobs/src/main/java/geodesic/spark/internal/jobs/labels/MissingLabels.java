package geodesic.spark.internal.jobs.labels;

import geodesic.spark.internal.io.Wording;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which values of a column mark a row without a label, from a tally of its cells as text.
 * docs/inputs.md gives the rules, and _labels.py follows them for arrays in Python.
 */
public final class MissingLabels implements Serializable {
  private static final long serialVersionUID = 1L;

  /** How R, pandas, spreadsheets and databases write a missing value. */
  private static final Set<String> MARKS =
      Set.of(
          "NA", "N/A", "n/a", "#N/A", "#NA", "<NA>", "nan", "NaN", "NAN", "-nan", "NaT", "NULL",
          "null", "None", "\\N", "?");

  /** Words that may mean the same, but are as often the name of a class. */
  private static final Pattern DOUBTFUL =
      Pattern.compile("(?i)none|na|nil|unknown|unlabell?ed|missing");

  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d+(\\.\\d+)?([eE][-+]?\\d+)?");

  private final String @Nullable [] stated;

  /** The number of rows with each value that is or may be a mark. */
  private final TreeMap<String, Long> suspects = new TreeMap<>();

  private long empty;

  /** Whether some label is a fraction or below -1, so that -1 is one more value of a scale. */
  private boolean hasScale;

  /** Whether some label is a word or above 1, so that -1 is not the opposite of 1. */
  private boolean hasFurtherClass;

  /** {@code stated} are the marks that the user names; null detects them. */
  public MissingLabels(@Nullable List<String> stated) {
    this.stated = stated == null ? null : stated.stream().map(String::strip).toArray(String[]::new);
  }

  /** Counts a cell. */
  public MissingLabels add(@Nullable String cell) {
    String label = cell == null ? "" : cell.strip();
    double value = number(label);
    if (cell == null || label.isEmpty()) {
      empty++;
    } else if (mayBeMark(label, value)) {
      suspects.merge(cell, 1L, Long::sum);
    } else if (Double.isNaN(value)) {
      hasFurtherClass = true;
    } else {
      hasScale |= value < 0 || value != Math.rint(value);
      hasFurtherClass |= value > 1;
    }
    return this;
  }

  private boolean mayBeMark(String label, double value) {
    if (stated != null) {
      return Arrays.stream(stated)
          .anyMatch(mark -> mark.equals(label) || isSameWholeNumber(number(mark), value));
    }
    return value == -1 || MARKS.contains(label) || DOUBTFUL.matcher(label).matches();
  }

  MissingLabels merge(MissingLabels other) {
    other.suspects.forEach((label, rows) -> suspects.merge(label, rows, Long::sum));
    empty += other.empty;
    hasScale |= other.hasScale;
    hasFurtherClass |= other.hasFurtherClass;
    return this;
  }

  private static double number(String label) {
    return NUMBER.matcher(label).matches() ? Double.parseDouble(label) : Double.NaN;
  }

  private static boolean isSameWholeNumber(double mark, double value) {
    return mark == value && value == Math.rint(value) && Math.abs(value) < 0x1p53;
  }

  /**
   * The cells that are no label, beside the empty ones.
   *
   * @param needsSome whether the job can only work if some rows have no label
   */
  public List<String> marks(boolean needsSome) {
    boolean hasOthers =
        empty > 0 || suspects.keySet().stream().anyMatch(cell -> MARKS.contains(cell.strip()));
    // -1 is a mark among classes such as 0, 1 and 2, or if no other row could be unlabelled.
    boolean minusOneIsMark = (hasFurtherClass && !hasScale) || (needsSome && !hasOthers);
    return suspects.keySet().stream()
        .filter(
            cell ->
                stated != null
                    || MARKS.contains(cell.strip())
                    || (minusOneIsMark && number(cell.strip()) == -1))
        .toList();
  }

  /** What was decided without the user, and how to decide otherwise. */
  List<String> warnings(String column, boolean needsSome) {
    List<String> marks = marks(needsSome);
    List<String> kept =
        suspects.keySet().stream()
            .filter(cell -> !marks.contains(cell) && !(hasScale && number(cell.strip()) == -1))
            .toList();
    List<String> warnings = new ArrayList<>();
    if (stated == null && !marks.isEmpty()) {
      warnings.add(
          "Warning: %s in the column %s is taken for no label, in %s. If it is a class, give --missing-labels '', or list the marks that you do use."
              .formatted(Wording.list(marks), column, rows(marks)));
    }
    if (!kept.isEmpty()) {
      warnings.add(
          "Warning: %s in the column %s is taken for a class, of %s. If it means no label, give --missing-labels %s. --missing-labels '' says that all are classes."
              .formatted(
                  Wording.list(kept),
                  column,
                  rows(kept),
                  String.join(",", Stream.concat(marks.stream(), kept.stream()).toList())));
    }
    return warnings;
  }

  private String rows(List<String> cells) {
    return Wording.count(
        cells.stream().mapToLong(cell -> suspects.getOrDefault(cell, 0L)).sum(), "row");
  }
}
