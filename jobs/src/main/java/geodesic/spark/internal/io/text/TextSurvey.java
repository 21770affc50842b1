package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Layout;
import geodesic.spark.internal.io.Storage;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one pass over a range of a text file found. Types, positions and bad rows are settled from
 * these for the whole input, before any of it is used.
 */
final class TextSurvey implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The rows of a file that start at or after {@code start} and before {@code end}. */
  record Range(TextFile source, long start, long end) implements Serializable {
    boolean isFirst() {
      return start == source.start();
    }
  }

  final Range range;
  final ArrayList<ColumnProfile> profiles = new ArrayList<>();

  /** For each column of coordinates: its least and greatest value, and whether it has fractions. */
  final double[] least;

  final double[] greatest;
  final boolean[] fractional;

  /** The offsets of the first line that was read, and of the line after the last. */
  long began;

  long ended;
  long lines;
  long good;
  long bad;
  long notFinite;

  /** Runs of rows with nothing but delimiters, which are left out. */
  long emptyRows;

  /** The first bad row, with its line counted from 0 at the start of the range. */
  Entry.@Nullable Bad firstBad;

  /** Lines inside quoted cells that would be whole rows by themselves. */
  long quotedRows;

  @Nullable String guessedLine;
  boolean ascending = true;
  long firstId;
  long lastId;

  private TextSurvey(Range range, int columns) {
    this.range = range;
    least = new double[columns];
    greatest = new double[columns];
    fractional = new boolean[columns];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    Arrays.fill(greatest, Double.NEGATIVE_INFINITY);
  }

  /** Reads a range. Unless bad rows are skipped, it stops at the first. */
  static TextSurvey of(Storage storage, Range range, RowParser.Rules rules, boolean skip) {
    Layout layout = rules.layout();
    TextFile source = range.source();
    TextSurvey survey = new TextSurvey(range, layout.vector() ? 0 : layout.coordinates().size());
    Set<String> coordinates = new HashSet<>(layout.coordinates());
    layout.keys().forEach(coordinates::remove);
    Set<String> unprofiled = coordinates.stream().map(Candidate::key).collect(Collectors.toSet());
    long base = range.isFirst() ? source.firstLine() : 0;
    try (TextRows rows = new TextRows(storage, source, range.start(), range.end(), base, layout)) {
      RowParser parser = new RowParser(rules, source, rows);
      List<Integer> profiled = new ArrayList<>();
      survey.began = rows.lines().offset();
      int seen = 0;
      while (true) {
        TextRows.Raw row = rows.next();
        for (; seen < rows.columns().size(); seen++) {
          if (!unprofiled.contains(Candidate.key(rows.columns().get(seen)))) {
            profiled.add(seen);
            String name = rows.columns().get(seen);
            survey.profiles.add(new ColumnProfile(name, rules.isLabel(name)));
          }
        }
        if (row == null) {
          break;
        }
        Entry.Bad bad = parser.parse(row);
        if (bad != null) {
          survey.bad++;
          if (!skip) {
            survey.firstBad =
                new Entry.Bad(bad.file(), bad.unit(), bad.number() - base, bad.reason(), "");
            break;
          }
          continue;
        }
        for (int i = 0; i < profiled.size(); i++) {
          survey.profiles.get(i).add(row.cell(profiled.get(i)), source.numbers());
        }
        if (layout.keys().size() == 1) {
          survey.addId(parser.key(row, 0));
        }
        survey.addPoint(parser.point());
        survey.quotedRows += quotedRows(row.text(), source);
      }
      survey.ended = rows.lines().offset();
      survey.emptyRows = rows.emptyRows();
      survey.lines = rows.lines().number() - base;
      survey.guessedLine = rows.lines().guessed();
    }
    return survey;
  }

  /** Two stray quotes make one cell of all the rows between them, and that is valid CSV. */
  private static long quotedRows(String row, TextFile source) {
    Character delimiter = source.delimiter();
    if (delimiter == null || source.required() < 2 || row.indexOf('\n') < 0) {
      return 0;
    }
    boolean all =
        row.lines()
            .map(line -> Cells.split(line.replace('"', '\''), delimiter))
            .allMatch(cells -> cells != null && cells.size() == source.columns().size());
    return all ? row.lines().count() : 0;
  }

  boolean hasOnlyZeroAndOne() {
    return IntStream.range(0, least.length)
        .allMatch(i -> !fractional[i] && least[i] >= 0 && greatest[i] <= 1);
  }

  private void addId(String cell) {
    ascending = ascending && Numbers.isCanonical(cell);
    if (ascending) {
      long id = Long.parseLong(cell);
      ascending = good == 0 || id > lastId;
      firstId = good == 0 ? id : firstId;
      lastId = id;
    }
  }

  private void addPoint(double[] point) {
    boolean finite = true;
    for (int i = 0; i < point.length; i++) {
      if (Double.isNaN(point[i])) {
        finite = false;
      } else if (i < least.length) {
        least[i] = Math.min(least[i], point[i]);
        greatest[i] = Math.max(greatest[i], point[i]);
        fractional[i] |= point[i] != Math.rint(point[i]);
      }
    }
    good++;
    notFinite += finite ? 0 : 1;
  }
}
