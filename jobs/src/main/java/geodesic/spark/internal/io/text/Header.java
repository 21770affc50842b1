package geodesic.spark.internal.io.text;

import geodesic.BadInputException;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Wording;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The names of a delimited file's columns, and where its data starts.
 *
 * @param cells the header as typed; empty if there is none
 * @param columns a distinct name for every column
 * @param required how many cells a row must have
 * @param firstRow the index of the first of the sampled rows that is data
 */
public record Header(
    List<String> cells, List<String> columns, int required, int firstRow, List<String> notes) {
  private static final Pattern USUAL_NAME = Pattern.compile("(?i)id|label|[xyz]|[xz]_?\\d+");

  static boolean namesEnds(List<String> cells) {
    return cells.stream().anyMatch("source"::equalsIgnoreCase)
        && cells.stream().anyMatch("target"::equalsIgnoreCase);
  }

  /** The most frequent width among the rows with numbers, or else among all; the later on a tie. */
  static int usualWidth(List<List<String>> rows) {
    List<List<String>> data =
        rows.stream().filter(r -> r.stream().anyMatch(Numbers::isValue)).toList();
    Map<Integer, Integer> counts = new HashMap<>();
    int usual = 0;
    for (List<String> row : data.isEmpty() ? rows : data) {
      if (counts.merge(row.size(), 1, Integer::sum) >= counts.getOrDefault(usual, 0)) {
        usual = row.size();
      }
    }
    return usual;
  }

  /** With a {@code stated} line above 0, the sample starts at that line. */
  static Header find(
      InputFile file,
      List<Cells.Split> sample,
      char delimiter,
      Role role,
      @Nullable Integer stated) {
    List<List<String>> rows = sample.stream().map(row -> cells(row, delimiter)).toList();
    if (rows.isEmpty()) {
      return new Header(List.of(), List.of(), 0, 0, List.of());
    }
    Search search = new Search(file, sample, rows);
    List<String> notes = new ArrayList<>();
    int at = stated == null ? search.header(role, notes) : stated > 0 ? 0 : -1;
    int firstRow = at >= 0 ? at + 1 : stated == null ? search.firstUnnamedRow() : 0;
    int title = at >= 0 ? at : firstRow;
    if (title > 0) {
      notes.add(
          "%s: the table starts on line %s; what stands above it is not read. --header LINE changes that."
              .formatted(file.name(), sample.get(title).first().number()));
    }
    if (at < 0) {
      return new Header(List.of(), unnamed(search.width), search.width, firstRow, notes);
    }
    List<String> names = new ArrayList<>(rows.get(at));
    if (search.hasRowNames(at)) {
      names.add(0, "");
    }
    int required = names.size();
    while (required > 1 && names.get(required - 1).isEmpty()) {
      required--;
    }
    return new Header(rows.get(at), distinct(names), required, firstRow, notes);
  }

  /** numpy.savetxt writes its header behind "# ". */
  private static List<String> cells(Cells.Split row, char delimiter) {
    List<String> cells = row.cells();
    if (row.text().startsWith("# ") || row.text().matches("#\\p{Alpha}.*")) {
      List<String> bare = Cells.split(row.text().substring(1), delimiter);
      if (row.text().startsWith("# ")
          || (bare != null && bare.stream().noneMatch(Numbers::isValue))) {
        cells = bare;
      }
    }
    return cells == null || cells.isEmpty() ? List.of(row.text()) : cells;
  }

  static List<String> unnamed(int width) {
    return IntStream.range(0, width).mapToObj(i -> "c" + i).toList();
  }

  public static List<String> distinct(List<String> names) {
    Set<String> seen = new HashSet<>();
    List<String> columns = new ArrayList<>();
    for (String typed : names) {
      String base = typed.isEmpty() ? "Unnamed: " + columns.size() : typed;
      String name = base;
      for (int copy = 1; !seen.add(Candidate.key(name)); copy++) {
        name = base + "." + copy;
      }
      columns.add(name);
    }
    return columns;
  }

  /** A header has words in the columns where the rows below it have numbers. */
  private static final class Search {
    private final InputFile file;
    private final List<Cells.Split> sample;
    private final List<List<String>> rows;
    private final int width;
    private final int[] numeric;

    Search(InputFile file, List<Cells.Split> sample, List<List<String>> rows) {
      this.file = file;
      this.sample = sample;
      this.rows = rows;
      width = usualWidth(rows);
      List<List<String>> data =
          rows.stream()
              .filter(r -> r.size() == width && r.stream().anyMatch(Numbers::isValue))
              .toList();
      numeric =
          IntStream.range(0, width)
              .filter(
                  column -> {
                    List<String> cells = data.stream().map(row -> row.get(column)).toList();
                    return values(cells) > 0 && values(cells) >= words(cells);
                  })
              .toArray();
    }

    int header(Role role, List<String> notes) {
      for (int i = 0; i < rows.size() && role.isPairs(); i++) {
        if (namesEnds(rows.get(i))) {
          return i;
        }
      }
      int data = 0;
      while (data < rows.size() && !isData(data)) {
        data++;
      }
      int best = -1;
      int rival = -1;
      for (int i = 0; i < data; i++) {
        if (couldName(i) && (best < 0 || merit(i) >= merit(best))) {
          rival = best >= 0 && merit(i) == merit(best) && !isComment(best) ? best : -1;
          best = i;
        }
      }
      if (data == rows.size() && (best < 0 || numeric.length == 0)) {
        return IntStream.range(0, data)
            .filter(i -> rows.get(i).size() == width)
            .findFirst()
            .orElse(0);
      }
      if (rival >= 0 && !role.isPairs()) {
        throw new BadInputException(
            "%s: line %s or line %s could be the header. Say which with --header LINE."
                .formatted(file.shown(), line(rival), line(best)));
      }
      if (best < 0 && isNumberedHeader(data, role)) {
        if (rows.get(data).stream().allMatch(Numbers::isCanonical)) {
          notes.add(
              "%s: line %s counts the columns, and is read as the header. If it is a point, give --header no."
                  .formatted(file.name(), line(data)));
        }
        return data;
      }
      return best;
    }

    /** Where there is no header, only lines that are mostly words can be a title. */
    int firstUnnamedRow() {
      for (int i = 0; i < rows.size(); i++) {
        List<String> row = rows.get(i);
        if (!isComment(i)
            && (values(row) > words(row)
                || isData(i)
                || (row.size() == width && words(row) == 0))) {
          return i;
        }
      }
      return 0;
    }

    /** R's write.table names every column but the first, which holds row names. */
    boolean hasRowNames(int at) {
      List<List<String>> below = rows.subList(at + 1, rows.size());
      return rows.get(at).size() == width - 1
          && !below.isEmpty()
          && sample.get(at + 1).text().startsWith("\"")
          && below.stream().anyMatch(row -> row.size() == width && !row.get(width - 1).isEmpty());
    }

    private boolean isData(int at) {
      return rows.get(at).size() == width
          && !isComment(at)
          && 2 * values(inNumericColumns(at)) > numeric.length;
    }

    private boolean couldName(int at) {
      List<String> row = rows.get(at);
      if (row.size() != width) {
        // A header of another width is still one: the rows below it are then reported.
        return values(row) == 0
            && row.size() > 1
            && (hasRowNames(at)
                || row.stream().anyMatch(USUAL_NAME.asMatchPredicate())
                || (!isComment(at)
                    && at + 1 < rows.size()
                    && filled(rows.get(at + 1)) == filled(row)));
      }
      return 2 * words(inNumericColumns(at)) >= numeric.length
          && 2 * words(row) >= filled(row)
          && (words(row) > 1 || width <= 2);
    }

    /** Titles, group names and units repeat themselves or leave cells empty. */
    private long merit(int at) {
      List<String> row = rows.get(at);
      return row.stream().filter(cell -> !cell.isEmpty()).distinct().limit(width).count()
          + row.stream().filter(USUAL_NAME.asMatchPredicate()).count()
          + (row.size() == width ? 1 : 0);
    }

    /** pandas names the columns of an array 0, 1, 2, perhaps beside an index or a label. */
    private boolean isNumberedHeader(int at, Role role) {
      List<String> row = rows.get(at);
      List<String> counted = row.stream().filter(Numbers::isValue).toList();
      int first = counted.get(0).equals("1") ? 1 : 0;
      if (counted.size() < 2 + first
          || IntStream.range(0, counted.size())
              .anyMatch(i -> !counted.get(i).equals(Integer.toString(first + i)))) {
        return false;
      }
      if (values(inNumericColumns(at)) < numeric.length
          || row.get(0).isEmpty()
          || row.stream().anyMatch(USUAL_NAME.asMatchPredicate())) {
        return true;
      }
      if (role.isPairs() || at + 1 == rows.size()) {
        return false;
      }
      if (rows.subList(at + 1, rows.size()).stream()
          .flatMap(List::stream)
          .anyMatch(cell -> Numbers.isValue(cell) && !Numbers.isCanonical(cell))) {
        return true;
      }
      throw new BadInputException(
          "%s, line %s: %s could be a header or a point. Give --header %2$s or --header no."
              .formatted(file.shown(), line(at), Wording.quote(sample.get(at).text())));
    }

    private List<String> inNumericColumns(int at) {
      return Arrays.stream(numeric).mapToObj(rows.get(at)::get).toList();
    }

    private boolean isComment(int at) {
      return sample.get(at).text().startsWith("# ");
    }

    private long line(int at) {
      return sample.get(at).first().number();
    }

    private static long values(List<String> cells) {
      return cells.stream().filter(Numbers::isValue).count();
    }

    private static long filled(List<String> cells) {
      return cells.stream().filter(cell -> !Numbers.isMissing(cell)).count();
    }

    private static long words(List<String> cells) {
      return filled(cells) - values(cells);
    }
  }
}
