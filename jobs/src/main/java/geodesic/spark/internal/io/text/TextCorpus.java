package geodesic.spark.internal.io.text;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.Formats;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Wording;
import java.util.List;
import java.util.Objects;

/**
 * Works out how a file of texts is written. Its header is known by the column that it must name.
 */
final class TextCorpus {

  /** The header is looked for in so many lines, since a title may stand above it. */
  private static final int LINES_ABOVE_HEADER = 5;

  private TextCorpus() {}

  static TextFile describe(
      InputFile file,
      TextDecoder decoder,
      LineReader lines,
      String column,
      boolean splittable,
      InputOptions options) {
    List<LineReader.Line> head = TextSniffer.head(lines);
    String extension = Formats.extension(file);
    boolean plain = extension.equals("txt");
    boolean headed = !Objects.equals(options.headerLine(), 0);
    String delimiters =
        options.delimiter() != null
            ? options.delimiter().toString()
            : extension.equals("tsv") ? "\t,;|" : ",\t;|";
    for (LineReader.Line line :
        head.subList(0, headed ? Math.min(head.size(), plain ? 1 : LINES_ABOVE_HEADER) : 0)) {
      for (int i = 0; i < delimiters.length(); i++) {
        char delimiter = delimiters.charAt(i);
        List<String> cells = Cells.split(line.text(), delimiter);
        if (cells != null && cells.stream().anyMatch(cell -> names(cell, column))) {
          while (lines.number() <= line.number()) {
            lines.next();
          }
          List<String> notes =
              line.equals(head.get(0))
                  ? List.of()
                  : List.of(
                      "%s: the table starts on line %s; what stands above it is not read."
                          .formatted(file.name(), line.number()));
          TextFile.Dialect dialect =
              plain && cells.size() == 1 ? TextFile.Dialect.LINES : TextFile.Dialect.TEXTS;
          return new TextFile(
              file,
              decoder,
              delimiter,
              dialect,
              Numbers.POINT,
              cells,
              Header.distinct(cells),
              cells.size(),
              lines.offset(),
              lines.number(),
              false,
              -1,
              splittable,
              notes);
        }
      }
    }
    if (!plain) {
      throw new BadInputException(
          "%s needs a header with the column %s, but starts with %s. Name the texts with --text-column."
              .formatted(
                  file.shown(),
                  Wording.quote(column),
                  Wording.quote(head.isEmpty() ? "" : head.get(0).text())));
    }
    List<String> only = List.of(column);
    return new TextFile(
        file,
        decoder,
        ',',
        TextFile.Dialect.LINES,
        Numbers.POINT,
        only,
        only,
        1,
        0,
        1,
        false,
        -1,
        splittable,
        List.of("Each line of " + file.name() + " is one text."));
  }

  private static boolean names(String cell, String column) {
    return Candidate.key(cell).equals(Candidate.key(column));
  }
}
