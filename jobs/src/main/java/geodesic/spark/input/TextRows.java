package geodesic.spark.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import geodesic.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  private final TextFile source;
  private final LineReader lines;
  private final long end;
  private final List<String> constants;
  private final List<String> columns = new ArrayList<>();
  private final Map<String, Integer> indexes = new HashMap<>();

  /** {@code firstLine} is the number of the first line in the range, or 0 if it is not known. */
  TextRows(Storage storage, TextFile source, long start, long end, long firstLine) {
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

  int indexOf(String column) {
    return indexes.getOrDefault(Candidate.key(column), -1);
  }

  LineReader lines() {
    return lines;
  }

  @Nullable Raw next() {
    while (lines.offset() < end) {
      LineReader.Line line = lines.next();
      if (line == null) {
        break;
      }
      if (Cells.trim(line.text()).isEmpty() || line.text().startsWith("```")) {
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

  private @Nullable Raw delimited(LineReader.Line line, char delimiter) {
    Cells.Split row = Cells.row(line, lines, delimiter, this::fits);
    List<String> cells = row.cells();
    if (cells == null) {
      return bad(line, row.text(), "a quote is opened and not closed");
    }
    boolean comment =
        line.text().startsWith("# ") && (!fits(cells) || delimiter == ' ' || cells.size() == 1);
    if (comment || Cells.allEmpty(cells) || cells.equals(source.header())) {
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
    cells.addAll(constants);
    return new Raw(line.number(), row.text(), cells, null);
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
    if (line.offset() == 0 && (text.startsWith("[") || text.equals("{"))) {
      throw new BadInputException(
          source.file().shown()
              + " is one JSON document, not JSON Lines. Save one object a line; in pandas:"
              + " to_json(path, orient='records', lines=True).");
    }
    try (JsonParser json = JSON.createParser(text.toCharArray())) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        return bad(line, text, Wording.quote(text) + " is not a JSON object");
      }
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String name = json.currentName();
        if (!put(cells, name, value(json, text))) {
          return bad(line, text, "the key " + Wording.quote(name) + " has two values");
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

  /** Arrays and objects stay the text that they are. */
  private static String value(JsonParser json, String text) throws IOException {
    JsonToken token = json.nextToken();
    if (token.isStructStart()) {
      int from = (int) json.currentLocation().getCharOffset() - 1;
      json.skipChildren();
      return text.substring(from, (int) json.currentLocation().getCharOffset());
    }
    return token == JsonToken.VALUE_NULL ? "" : Cells.trim(json.getText());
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
    if (columns.size() > Limits.COLUMNS) {
      throw new BadInputException(
          "%s has more than the limit of %s keys. Put the coordinates in one array."
              .formatted(source.file().shown(), Limits.COLUMNS));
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
