package geodesic.spark.internal.io.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import geodesic.BadInputException;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Layout;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rows of a text file that start within a range of bytes, as cells. */
final class TextRows implements AutoCloseable {
  /** A row's cells by {@link #columns()}, or why it has none. A missing cell is empty. */
  record Raw(long line, String text, List<String> cells, @Nullable String problem) {
    String cell(int column) {
      return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }
  }

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  /**
   * The most nested fields that a sample makes columns of. An object that is used as a dictionary
   * has unboundedly many.
   */
  private static final int NESTED_COLUMNS = 5000;

  private static final Pattern LIST_OF_OBJECTS = Pattern.compile("\\[\\s*+\\{");
  private static final Pattern ARRAY_KEY = Pattern.compile("\"(\\w++)\"\\s*+:\\s*+[\\[\"]");
  private static final Pattern CODE_FENCE = Pattern.compile("```\\w*\\s*");

  private final TextFile source;
  private final @Nullable Layout layout;
  private final @Nullable String textColumn;
  private final Map<String, String> roots = new HashMap<>();
  private final LineReader lines;
  private final long end;
  private final List<String> constants;
  private final List<String> columns = new ArrayList<>();
  private final Map<String, Integer> indexes = new HashMap<>();
  private long emptyRows;

  /**
   * {@code firstLine} is the number of the first line in the range, or 0 if it is not known. The
   * fields of a JSON object become columns too, if the layout has opened its key. A sample has no
   * layout, and opens all.
   */
  TextRows(
      Storage storage,
      TextFile source,
      long start,
      long end,
      long firstLine,
      @Nullable Layout layout) {
    this.layout = layout;
    textColumn = layout == null ? null : layout.role().textColumn();
    this.source = source;
    this.end = end;
    source.columns().forEach(this::add);
    Map<String, String> partition = source.file().partition();
    partition.keySet().removeIf(name -> indexOf(name) >= 0);
    partition.keySet().forEach(this::add);
    constants = List.copyOf(partition.values());
    lines = new LineReader(storage, source.file(), source.decoder(), start, firstLine);
  }

  /** The columns so far. In JSON Lines, any row can bring new ones. */
  List<String> columns() {
    return columns;
  }

  /** For each column that is a field of an object, the key that the object has in its row. */
  Map<String, String> roots() {
    return roots;
  }

  int indexOf(String column) {
    return indexes.getOrDefault(Candidate.key(column), -1);
  }

  /** How many runs of rows with nothing but delimiters were left out above further rows. */
  long emptyRows() {
    return emptyRows;
  }

  LineReader lines() {
    return lines;
  }

  /** Whether the file has no further line, or a blank one next. */
  boolean isAtEnd() {
    LineReader.Line line = lines.next();
    lines.unread(line == null ? List.of() : List.of(line));
    return line == null || line.text().isBlank();
  }

  @Nullable Raw next() {
    while (lines.offset() < end) {
      LineReader.Line line = lines.next();
      if (line == null) {
        break;
      }
      if (isSkipped(line.text())) {
        continue;
      }
      Character delimiter = source.delimiter();
      Raw row = delimiter == null ? json(line) : delimited(line, delimiter);
      if (row != null) {
        return row;
      }
    }
    return null;
  }

  /** Blank lines and Markdown's code fences are no rows. */
  private boolean isSkipped(String line) {
    if (Cells.trim(line).isEmpty()) {
      boolean isEmptyText = keepsEmptyRows() && source.columns().size() == 1;
      return !isEmptyText;
    }
    return source.dialect() == TextFile.Dialect.TABLE
        && line.startsWith("`")
        && CODE_FENCE.matcher(line).matches();
  }

  /** If ids are positions, an empty text is a row too. Dropping it would shift the later ids. */
  private boolean keepsEmptyRows() {
    return layout != null && textColumn != null && layout.keys().isEmpty();
  }

  /** A text keeps the blanks around it, which some tokenizers read. */
  private String trimmed(String column, String cell) {
    return column.equalsIgnoreCase(textColumn) ? cell : Cells.trim(cell);
  }

  private @Nullable Raw delimited(LineReader.Line line, char delimiter) {
    Cells.Split row =
        switch (source.dialect()) {
          case TABLE, TEXTS -> Cells.row(line, lines, delimiter, this::fits);
          case LINES -> new Cells.Split(line, line.text(), new ArrayList<>(List.of(line.text())));
          case WORD_VECTORS ->
              new Cells.Split(
                  line, line.text(), WordVectors.split(line.text(), source.required() - 1));
        };
    List<String> cells = row.cells();
    if (cells == null) {
      return bad(line, row.text(), "a quote is opened and not closed");
    }
    boolean repeatsHeader =
        cells.equals(source.header())
            && (cells.size() > 1 || source.dialect() == TextFile.Dialect.TABLE);
    if (isComment(line.text(), cells, delimiter) || repeatsHeader) {
      return null;
    }
    if (Cells.allEmpty(cells) && !(keepsEmptyRows() && fits(cells))) {
      if (fits(cells) && hasLaterRow(delimiter)) {
        emptyRows++;
      }
      return null;
    }
    if (!fits(cells)) {
      return bad(
          line,
          row.text(),
          "%s has %s, not %s (see --delimiter and --header if all rows do)"
              .formatted(
                  Wording.quote(row.text()),
                  Wording.count(cells.size(), "cell"),
                  source.required()));
    }
    int width = source.columns().size();
    cells.subList(Math.min(width, cells.size()), cells.size()).clear();
    while (cells.size() < width) {
      cells.add("");
    }
    if (source.dialect() == TextFile.Dialect.TEXTS && textColumn != null) {
      int text = indexOf(textColumn);
      cells.set(text, Objects.requireNonNull(Cells.untrimmed(row.text(), delimiter)).get(text));
    }
    cells.addAll(constants);
    return new Raw(line.number(), row.text(), cells, null);
  }

  /** Spreadsheets often end with rows of empty cells. Those shift no id, and need no warning. */
  private boolean hasLaterRow(char delimiter) {
    LineReader.Line next = lines.next();
    lines.unread(next == null ? List.of() : List.of(next));
    return next != null && !next.text().replace(delimiter, ' ').isBlank();
  }

  private boolean isComment(String line, List<String> cells, char delimiter) {
    if (!line.startsWith("# ")) {
      return false;
    }
    return switch (source.dialect()) {
      case TABLE ->
          !fits(cells) || cells.size() == 1 || (delimiter == ' ' && WordVectors.isComment(line));
      case WORD_VECTORS -> WordVectors.isComment(line) || cells.get(0).startsWith("# ");
      case TEXTS, LINES -> false;
    };
  }

  private boolean fits(List<String> cells) {
    int width = source.columns().size();
    return cells.size() >= source.required()
        && (cells.size() <= width || Cells.allEmpty(cells.subList(width, cells.size())));
  }

  private @Nullable Raw json(LineReader.Line line) {
    String text = Cells.trim(line.text());
    if (text.startsWith("//") || text.startsWith("#")) {
      return null;
    }
    List<String> cells = new ArrayList<>(constants);
    if (text.startsWith("[") && !text.matches("\\[\\s*\\[.*") && VectorCell.parse(text) != null) {
      put(cells, "z", text);
      return new Raw(line.number(), text, cells, null);
    }
    if (line.offset() == 0 && (text.startsWith("[") || text.endsWith("{") || text.endsWith("["))) {
      throw oneDocument(source.file());
    }
    try (JsonParser json = JSON.createParser(text.toCharArray())) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        return bad(line, text, Wording.quote(text) + " is not a JSON object");
      }
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String name = json.currentName();
        String value = value(json, text, name);
        if (!put(cells, name, value)) {
          return bad(line, text, "the key " + Wording.quote(name) + " has two values");
        }
        if (json.currentToken().isStructEnd()
            && (layout == null || layout.opened().contains(Candidate.key(name)))) {
          try {
            putFields(cells, name, name, value);
          } catch (SeveralEntries e) {
            return bad(line, text, Wording.firstLine(e));
          }
        }
      }
      String rest = text.substring((int) json.currentLocation().getCharOffset());
      return rest.isEmpty() || rest.equals(",")
          ? new Raw(line.number(), text, cells, null)
          : bad(line, text, Wording.quote(rest) + " follows the JSON object");
    } catch (JsonProcessingException e) {
      String why = e.getOriginalMessage().replaceFirst("(?s)(:| \\(start| \\(for).*", "");
      return bad(line, text, Wording.quote(text) + " is not valid JSON (" + why + ")");
    } catch (IOException e) {
      throw source.file().unreadable(e);
    }
  }

  static BadInputException oneDocument(InputFile file) {
    return new BadInputException(
        file.shown()
            + " is one JSON document, not JSON Lines. Save one object a line; in pandas:"
            + " to_json(path, orient='records', lines=True).");
  }

  /**
   * Makes columns of the fields of an object, or of a list's only object if that holds the vector.
   *
   * @return false for any other list
   */
  private boolean putFields(List<String> cells, String root, String path, String value)
      throws IOException, SeveralEntries {
    if (value.startsWith("[")) {
      String entry = holdsPoint(path, value) ? onlyEntry(path, value) : null;
      return entry != null && putFields(cells, root, path + Candidate.FIRST, entry);
    }
    try (JsonParser json = JSON.createParser(value.toCharArray())) {
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String name = path + "." + json.currentName();
        String field = value(json, value, name);
        if (json.currentToken().isStructEnd() && putFields(cells, root, name, field)) {
          continue;
        }
        if (indexOf(name) >= 0) {
          put(cells, name, field);
        } else if (roots.size() < NESTED_COLUMNS || layout != null) {
          roots.put(name, root);
          put(cells, name, field);
        }
      }
    }
    return true;
  }

  private boolean holdsPoint(String path, String list) {
    if (layout == null) {
      return LIST_OF_OBJECTS.matcher(list).lookingAt()
          && ARRAY_KEY
              .matcher(list)
              .results()
              .anyMatch(key -> Candidate.namesListedVector(key.group(1)));
    }
    return layout.vector()
        && Candidate.key(layout.coordinates().get(0))
            .startsWith(Candidate.key(path) + Candidate.FIRST);
  }

  /**
   * The object that a list starts with, or null if it starts with none. A sample takes it from any
   * list.
   */
  private @Nullable String onlyEntry(String path, String list) throws IOException, SeveralEntries {
    try (JsonParser json = JSON.createParser(list.toCharArray())) {
      json.nextToken();
      String entry = value(json, list, path);
      if (json.currentToken() != JsonToken.END_OBJECT) {
        return null;
      }
      if (layout != null && json.nextToken() != JsonToken.END_ARRAY) {
        throw new SeveralEntries(path);
      }
      return entry;
    }
  }

  /** Reading only the first of a list's vectors would lose the others. */
  private static final class SeveralEntries extends Exception {
    private static final long serialVersionUID = 1L;

    SeveralEntries(String list) {
      super(Wording.severalEntries(list));
    }
  }

  /** The next value, which is that of a column. Arrays and objects stay the text that they are. */
  private String value(JsonParser json, String text, String column) throws IOException {
    JsonToken token = json.nextToken();
    if (token.isStructStart()) {
      int from = (int) json.currentLocation().getCharOffset() - 1;
      json.skipChildren();
      return text.substring(from, (int) json.currentLocation().getCharOffset());
    }
    return token == JsonToken.VALUE_NULL ? "" : trimmed(column, json.getText());
  }

  private boolean put(List<String> cells, String name, String value) {
    int column = indexOf(name);
    if (column < 0) {
      column = add(name);
    }
    while (cells.size() <= column) {
      cells.add("");
    }
    String before = cells.set(column, value);
    return before.isEmpty() || before.equals(value);
  }

  private int add(String name) {
    if (columns.size() > SizeLimits.COLUMNS) {
      throw new BadInputException(
          "%s has more than the limit of %s keys. Save one row a line, with its coordinates in one array."
              .formatted(source.file().shown(), SizeLimits.COLUMNS));
    }
    indexes.put(Candidate.key(name), columns.size());
    columns.add(name);
    return columns.size() - 1;
  }

  private static Raw bad(LineReader.Line line, String text, String problem) {
    return new Raw(line.number(), text, List.of(), problem);
  }

  @Override
  public void close() {
    lines.close();
  }
}
