package geodesic.spark.internal.io.text;

import geodesic.BadInputException;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.ColumnPicker;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Storage;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The first rows of a text input, from which the part of each column is guessed. */
final class TextSample {

  /** Enough rows to tell ids, labels and coordinates apart. */
  private static final int ROWS = 1000;

  /** Wide rows end the sample sooner, so that it stays small. */
  private static final int CHARACTERS = 1 << 20;

  /** However wide they are, fewer rows would not show what a column holds. */
  private static final int FEWEST_ROWS = 5;

  /** A file without one good row this far down is not searched to its end. */
  private static final int MOST_LINES_WITHOUT_A_ROW = 100 * ROWS;

  private final Map<String, CellTally> tallies = new LinkedHashMap<>();
  private Entry.@Nullable Bad firstBad;
  private final Map<String, String> roots = new HashMap<>();
  private String firstRow = "";
  private int rows;

  TextSample(Storage storage, List<TextFile> sources) {
    long characters = 0;
    for (TextFile source : sources) {
      try (TextRows reader =
          new TextRows(storage, source, source.start(), Long.MAX_VALUE, source.firstLine(), null)) {
        reader.columns().forEach(this::tally);
        for (TextRows.Raw row = reader.next(); row != null; row = reader.next()) {
          String problem = row.problem();
          if (problem == null) {
            firstRow = rows++ == 0 ? row.text() : firstRow;
            characters += row.text().length();
          } else if (firstBad == null) {
            firstBad = new Entry.Bad(source.file().shown(), "line", row.line(), problem, "");
          }
          for (int i = 0; i < row.cells().size(); i++) {
            tally(reader.columns().get(i)).add(row.cell(i));
          }
          if (roots.size() != reader.roots().size()) {
            roots.putAll(reader.roots());
          }
          if (rows >= ROWS
              || (rows >= FEWEST_ROWS && characters > CHARACTERS)
              || (rows == 0 && row.line() > MOST_LINES_WITHOUT_A_ROW)) {
            return;
          }
        }
      }
    }
  }

  /** Refuses a sample of only bad rows, or of none where rows are needed. */
  void requireRows(String path, boolean mayBeEmpty) {
    if (rows == 0 && firstBad != null) {
      throw firstBad.refusal();
    }
    if (rows == 0 && (!mayBeEmpty || tallies.isEmpty())) {
      throw new BadInputException(path + " has no rows.");
    }
  }

  List<Candidate> candidates() {
    List<Candidate> columns =
        tallies.values().stream()
            .map(
                one ->
                    new Candidate(
                        one.name(), one.kind(), roots.getOrDefault(one.name(), one.name())))
            .toList();
    return columns.stream()
        .map(c -> isReadByFields(c, columns) ? c.as(Candidate.Kind.OTHER) : c)
        .toList();
  }

  private static boolean isReadByFields(Candidate column, List<Candidate> all) {
    List<Candidate> fields =
        column.kind() == Candidate.Kind.OPAQUE ? ColumnPicker.fieldsOf(column, all) : List.of();
    return !fields.isEmpty()
        && (fields.stream().anyMatch(Candidate::holdsPoints)
            || fields.stream().allMatch(Candidate::isNumeric));
  }

  /** The text of the input's row, if it has just one. */
  @Nullable String onlyRow() {
    return rows == 1 && firstBad == null ? firstRow : null;
  }

  /** The most frequent length of the vectors in a column; on a tie, the one that came first. */
  int usualLength(String column) {
    return tally(column).usualLength();
  }

  boolean startsWithNumbers() {
    return tallies.values().iterator().next().isMostlyNumbers();
  }

  private CellTally tally(String column) {
    return tallies.computeIfAbsent(Candidate.key(column), key -> new CellTally(column));
  }
}
