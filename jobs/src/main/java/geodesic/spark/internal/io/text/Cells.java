package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Splits delimited text. CSV libraries do not split on runs of blanks, keep a bare {@code [1, 2]}
 * together, or resume on the next line after a quote that is never closed.
 */
public final class Cells {
  private Cells() {}

  /**
   * A row, which quoted line breaks may spread over several lines. Cells are null if one is open.
   */
  public record Split(LineReader.Line first, String text, @Nullable List<String> cells) {}

  /**
   * Splits the row that starts with a line, and reads on while a quote is open. If that does not
   * end in cells that {@code fit}, the quote was a stray one, and the further lines are put back.
   */
  public static Split row(
      LineReader.Line first, LineReader lines, char delimiter, Predicate<List<String>> fit) {
    List<String> cells = split(first.text(), delimiter);
    if (cells != null) {
      return new Split(first, first.text(), cells);
    }
    List<LineReader.Line> further = new ArrayList<>();
    StringBuilder text = new StringBuilder(first.text());
    while (cells == null
        && further.size() < SizeLimits.LINES_IN_ROW
        && text.length() < SizeLimits.LINE_BYTES) {
      LineReader.Line line = lines.next();
      if (line == null) {
        break;
      }
      further.add(line);
      text.append('\n').append(line.text());
      cells = line.text().indexOf('"') < 0 ? null : split(text.toString(), delimiter);
    }
    if (cells != null && !cells.isEmpty() && fit.test(cells)) {
      return new Split(first, text.toString(), cells);
    }
    lines.unread(further);
    return new Split(first, first.text(), null);
  }

  /** The cells without the blanks around them, or null if a quote is still open at the end. */
  static @Nullable List<String> split(String text, char delimiter) {
    List<String> cells = untrimmed(text, delimiter);
    if (cells != null) {
      cells.replaceAll(Cells::trim);
    }
    return cells;
  }

  /** The same with the blanks, except those outside of quotes. */
  static @Nullable List<String> untrimmed(String text, char delimiter) {
    List<String> cells = new ArrayList<>();
    int end = text.length();
    int lastBracket = text.lastIndexOf(']');
    for (int at = 0; ; at++) {
      int start = at;
      while (at < end
          && isBlank(text.charAt(at))
          && (delimiter == ' ' || text.charAt(at) != delimiter)) {
        at++;
      }
      if (at >= end && delimiter == ' ') {
        return cells;
      }
      int from = at;
      String quoted = null;
      if (at < end && text.charAt(at) == '"') {
        at = closingQuote(text, from, delimiter);
        if (at < 0) {
          return null;
        }
        quoted = text.substring(from + 1, at++).replace("\"\"", "\"");
      } else if (at < lastBracket && text.charAt(at) == '[') {
        at = afterVector(text, from);
      }
      int rest = at;
      while (at < end
          && !(delimiter == ' ' ? isBlank(text.charAt(at)) : text.charAt(at) == delimiter)) {
        at++;
      }
      boolean whole = quoted != null && trim(text.substring(rest, at)).isEmpty();
      if (quoted != null && !whole && quoted.contains("\n")) {
        return new ArrayList<>(); // The quote that seemed to close it opens a cell of a later row.
      }
      cells.add(quoted != null && whole ? unescape(quoted, text, from) : text.substring(start, at));
      if (at >= end) {
        return cells;
      }
    }
  }

  private static String unescape(String quoted, String text, int from) {
    return quoted.contains("\\\"") && !text.startsWith(quoted.replace("\"", "\"\"") + '"', from + 1)
        ? quoted.replace("\\\"", "\"")
        : quoted;
  }

  /** A quote inside is doubled or, as Spark writes it, follows a backslash. */
  private static int closingQuote(String text, int opening, char delimiter) {
    for (int at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
      if (endsCell(text, at + 1, delimiter)) {
        return at;
      }
      boolean doubled = text.charAt(at + 1) == '"';
      if (text.charAt(at - 1) == '\\' && (!doubled || endsCell(text, at + 2, delimiter))) {
        continue;
      }
      if (!doubled) {
        return at;
      }
      at++;
    }
    return -1;
  }

  private static boolean endsCell(String text, int at, char delimiter) {
    return at >= text.length() || text.charAt(at) == delimiter;
  }

  private static int afterVector(String text, int opening) {
    int depth = 0;
    for (int at = opening; at < text.length(); at++) {
      depth += text.charAt(at) == '[' ? 1 : text.charAt(at) == ']' ? -1 : 0;
      if (depth == 0) {
        return Numbers.isValue(text.substring(opening, at + 1)) ? at + 1 : opening;
      }
    }
    return opening;
  }

  public static String trim(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && (isBlank(cell.charAt(from)) || cell.charAt(from) == '\u00a0')) {
      from++;
    }
    while (from < to && (isBlank(cell.charAt(to - 1)) || cell.charAt(to - 1) == '\u00a0')) {
      to--;
    }
    return cell.substring(from, to);
  }

  static boolean allEmpty(List<String> cells) {
    for (String cell : cells) {
      if (!cell.isEmpty()) {
        return false;
      }
    }
    return true;
  }

  /** NUL pads fixed-width exports, and Ctrl-Z ends files from DOS. */
  private static boolean isBlank(char c) {
    return c <= ' ' && (c == ' ' || c == '\t' || c == '\n' || c == 0 || c == 0x1a);
  }

  /** The value of a cell in a column that was found to have the given type. */
  public static @Nullable Object convert(ValueType type, String cell, Numbers numbers) {
    if (cell.isEmpty()) {
      return null;
    }
    return switch (type) {
      case TEXT, BYTES -> cell;
      case LONG -> numbers.whole(cell);
      case DOUBLE -> numbers.parse(cell);
      case BOOLEAN -> Numbers.isMissing(cell) ? null : Boolean.valueOf(cell);
      case VECTOR -> VectorCell.parse(cell);
    };
  }
}
