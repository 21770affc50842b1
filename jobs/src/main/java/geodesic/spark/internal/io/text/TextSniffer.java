package geodesic.spark.internal.io.text;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.InputOptions.Format;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Works out how a text file is written from its first rows. */
final class TextSniffer {

  /** Enough rows that a wrong delimiter or decimal mark shows. */
  private static final int ROWS = 200;

  /** Wide rows end the trial sooner, since each delimiter is tried on all of them. */
  private static final int CHARACTERS = 1 << 18;

  /** However wide they are, fewer rows could not be told from a header. */
  private static final int FEWEST_ROWS = 5;

  private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\"?sep=(.)\"?\\s*");
  private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

  private TextSniffer() {}

  static TextFile sniff(
      Storage storage, InputFile file, Format format, Role role, InputOptions options) {
    TextDecoder decoder = TextDecoder.of(storage.head(file, 4), options.encoding(), role);
    boolean splittable;
    try {
      splittable = decoder.wide() == null && !storage.isGzip(file);
    } catch (IOException e) {
      throw file.unreadable(e);
    }
    if (format == Format.JSONL) {
      return new TextFile(
          file,
          decoder,
          null,
          TextFile.Dialect.TABLE,
          Numbers.POINT,
          List.of(),
          List.of(),
          0,
          0,
          1,
          false,
          -1,
          splittable,
          List.of());
    }
    try (LineReader lines = new LineReader(storage, file, decoder, 0, 1)) {
      Integer stated = options.headerLine();
      while (stated != null && lines.number() < stated) {
        if (lines.next() == null) {
          throw new BadInputException(
              "--header " + stated + " is past the end of " + file.shown() + ".");
        }
      }
      String textColumn = role.textColumn();
      if (textColumn != null) {
        return TextCorpus.describe(file, decoder, lines, textColumn, splittable, options);
      }
      boolean mayBeWords =
          !role.isPairs()
              && (stated == null || stated == 0)
              && (options.delimiter() == null || Character.isWhitespace(options.delimiter()))
              && !Objects.equals(options.decimal(), ',');
      List<LineReader.Line> head = head(lines);
      WordVectors.Start words = mayBeWords ? WordVectors.recognise(head) : null;
      if (words != null) {
        requireWithinLimit(file, words.dimension());
        List<String> columns = Header.unnamed(words.dimension() + 1);
        return new TextFile(
            file,
            decoder,
            ' ',
            TextFile.Dialect.WORD_VECTORS,
            Numbers.POINT,
            List.of(),
            columns,
            columns.size(),
            words.first().offset(),
            words.first().number(),
            words.distinct(),
            words.declared(),
            splittable,
            List.of());
      }
      char delimiter = delimiter(head, lines, role, options);
      List<Cells.Split> rows = rows(lines, delimiter);
      Header header = Header.find(file, rows, delimiter, role, stated);
      requireWithinLimit(file, header.columns().size());
      List<Cells.Split> data = rows.subList(header.firstRow(), rows.size());
      return new TextFile(
          file,
          decoder,
          delimiter,
          TextFile.Dialect.TABLE,
          numbers(file, data, delimiter, role, options),
          header.cells(),
          header.columns(),
          header.required(),
          data.isEmpty() ? lines.offset() : data.get(0).first().offset(),
          data.isEmpty() ? lines.number() : data.get(0).first().number(),
          false,
          -1,
          splittable,
          header.notes());
    }
  }

  private static void requireWithinLimit(InputFile file, int columns) {
    if (columns > SizeLimits.COLUMNS) {
      throw new BadInputException(
          "%s has %s columns, above the limit of %s. Save it as .npy, or as vectors in Parquet."
              .formatted(file.shown(), columns, SizeLimits.COLUMNS));
    }
  }

  /** The next lines, which stay to be read. */
  static List<LineReader.Line> head(LineReader lines) {
    List<LineReader.Line> head = new ArrayList<>();
    long start = lines.offset();
    while (head.size() < FEWEST_ROWS
        || (head.size() < ROWS / 2 && lines.offset() - start < CHARACTERS)) {
      LineReader.Line line = lines.next();
      if (line == null) {
        break;
      }
      head.add(line);
    }
    lines.unread(head);
    return head;
  }

  private static List<Cells.Split> rows(LineReader lines, char delimiter) {
    List<Cells.Split> rows = new ArrayList<>();
    long characters = 0;
    while (rows.size() < FEWEST_ROWS || (rows.size() < ROWS && characters < CHARACTERS)) {
      LineReader.Line line = lines.next();
      if (line == null) {
        break;
      }
      Cells.Split row = Cells.row(line, lines, delimiter, cells -> true);
      if (row.cells() == null || !Cells.allEmpty(row.cells())) {
        rows.add(row);
        characters += row.text().length();
      }
    }
    return rows;
  }

  /** The delimiter under which most of the text is numbers, in rows of one width. */
  private static char delimiter(
      List<LineReader.Line> head, LineReader lines, Role role, InputOptions options) {
    Character stated = options.delimiter();
    if (stated != null && !role.isPairs()) {
      return stated;
    }
    Matcher hint = EXCEL_HINT.matcher(head.isEmpty() ? "" : head.get(0).text());
    if (hint.matches()) {
      lines.next();
      return hint.group(1).charAt(0);
    }
    char best = ',';
    long bestScore = 0;
    for (char candidate : ("\t;|," + (stated == null ? "" : stated) + " ").toCharArray()) {
      if (Objects.equals(options.decimal(), candidate)) {
        continue;
      }
      List<List<String>> rows = split(head, candidate);
      if (role.isPairs() && rows.stream().anyMatch(Header::namesEnds)) {
        return candidate;
      }
      long score = score(rows);
      if (score > bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }

  /** Joins lines while their quotes are odd, so that every candidate sees the same rows. */
  private static List<List<String>> split(List<LineReader.Line> lines, char delimiter) {
    List<List<String>> rows = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      StringBuilder text = new StringBuilder(lines.get(i).text());
      int last = i;
      if (hasOddQuotes(lines.get(i))) {
        do {
          last++;
        } while (last < lines.size() && !hasOddQuotes(lines.get(last)));
        boolean open = last == lines.size();
        if (!open || text.indexOf("\"[") >= 0) {
          while (i < Math.min(last, lines.size() - 1)) {
            text.append('\n').append(lines.get(++i).text());
          }
          text.append(open ? "]\"" : ""); // The sample ends inside a long vector.
        }
      }
      List<String> cells = Cells.split(text.toString(), delimiter);
      if (cells != null && !Cells.allEmpty(cells) && !text.toString().startsWith("```")) {
        rows.add(cells);
      }
    }
    return rows;
  }

  private static boolean hasOddQuotes(LineReader.Line line) {
    return line.text().chars().filter(c -> c == '"').count() % 2 == 1;
  }

  private static long score(List<List<String>> rows) {
    int width = Header.usualWidth(rows);
    long score = 0;
    for (List<String> row : rows) {
      if (width > 1 && row.size() == width) {
        score++;
        for (String cell : row) {
          score += Numbers.isValue(cell) ? cell.length() + 1 : 0;
        }
      }
    }
    return score;
  }

  /** The decimal mark of most cells. 1,234 and 1.234 could be either, and do not count. */
  private static Numbers numbers(
      InputFile file, List<Cells.Split> rows, char delimiter, Role role, InputOptions options) {
    if (options.decimal() != null) {
      return new Numbers(options.decimal(), true);
    }
    int points = 0;
    int commas = 0;
    boolean unclearPoint = false;
    String unclear = null;
    for (Cells.Split row : rows) {
      for (String cell : Objects.requireNonNullElse(row.cells(), List.<String>of())) {
        boolean point = Numbers.POINT.parse(cell) != null;
        if (point == (Numbers.COMMA.parse(cell) != null)) {
          continue;
        }
        if (!THOUSANDS.matcher(cell).matches()) {
          points += point ? 1 : 0;
          commas += point ? 0 : 1;
        } else if (point) {
          unclearPoint = true;
        } else if (unclear == null) {
          unclear = "line " + row.first().number() + ": " + Wording.quote(cell);
        }
      }
    }
    if (points + commas == 0 && unclear != null) {
      if (delimiter == ';' && !unclearPoint) {
        return Numbers.COMMA;
      }
      if (!role.isPairs()) {
        throw new BadInputException(
            "%s, %s may have a decimal comma or a thousands comma. Give --decimal comma or --decimal point."
                .formatted(file.shown(), unclear));
      }
    }
    return commas > points ? Numbers.COMMA : Numbers.POINT;
  }
}
