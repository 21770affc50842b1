package geodesic.spark.input;

import geodesic.BadInputException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The first rows of a text input, from which the part of each column is guessed. */
final class TextSample {
  private static final int ROWS = 1000;
  private static final int CHARACTERS = 1 << 20;

  private final Map<String, Tally> tallies = new LinkedHashMap<>();
  private Entry.@Nullable Bad firstBad;
  private int rows;

  TextSample(Storage storage, List<TextFile> sources) {
    long characters = 0;
    for (TextFile source : sources) {
      try (TextRows reader =
          new TextRows(storage, source, source.start(), Long.MAX_VALUE, source.firstLine())) {
        reader.columns().forEach(this::tally);
        for (TextRows.Raw row = reader.next(); row != null; row = reader.next()) {
          String problem = row.problem();
          if (problem == null) {
            rows++;
            characters += row.text().length();
          } else if (firstBad == null) {
            firstBad = new Entry.Bad(source.file().shown(), "line", row.line(), problem, "");
          }
          for (int i = 0; i < row.cells().size(); i++) {
            tally(reader.columns().get(i)).add(row.cell(i));
          }
          if (rows >= ROWS
              || (rows >= 5 && characters > CHARACTERS)
              || (rows == 0 && row.line() > 100 * ROWS)) {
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
    return tallies.values().stream().map(tally -> new Candidate(tally.name, tally.kind())).toList();
  }

  /** The most frequent length of the vectors in a column; on a tie, the one that came first. */
  int usualLength(String column) {
    return Collections.max(tally(column).lengths.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  boolean startsWithNumbers() {
    Tally first = tallies.values().iterator().next();
    return first.numbers > first.words;
  }

  private Tally tally(String column) {
    return tallies.computeIfAbsent(Candidate.key(column), key -> new Tally(column));
  }

  private static final class Tally {
    final String name;
    final Map<Integer, Integer> lengths = new LinkedHashMap<>();
    int numbers;
    int codes;
    int vectors;
    int words;

    Tally(String name) {
      this.name = name;
    }

    void add(String cell) {
      if (Numbers.POINT.parse(cell) != null || Numbers.COMMA.parse(cell) != null) {
        numbers++;
        codes += cell.startsWith("0") && Numbers.isCode(cell) ? 1 : 0;
      } else if (!Numbers.isMissing(cell)) {
        double[] vector = VectorCell.parse(cell);
        if (vector != null) {
          lengths.merge(vector.length, 1, Integer::sum);
          vectors++;
        } else if (VectorCell.isCutShort(cell)) {
          lengths.putIfAbsent(1, 0); // Its row will be reported.
          vectors++;
        } else {
          words++;
        }
      }
    }

    /** A few words do not make a column text: they make bad rows. */
    Candidate.Kind kind() {
      if (vectors > 0 && vectors >= numbers + words) {
        return Candidate.Kind.VECTOR;
      }
      return numbers > 0 && numbers >= words && codes == 0
          ? Candidate.Kind.NUMBER
          : Candidate.Kind.OTHER;
    }
  }
}
