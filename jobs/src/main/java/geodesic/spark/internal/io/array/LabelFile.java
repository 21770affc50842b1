package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.InputOptions.Format;
import geodesic.spark.internal.io.Formats;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.ValueType;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.text.Cells;
import geodesic.spark.internal.io.text.ColumnProfile;
import geodesic.spark.internal.io.text.Header;
import geodesic.spark.internal.io.text.LineReader;
import geodesic.spark.internal.io.text.Numbers;
import geodesic.spark.internal.io.text.TextDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the file of --labels: an array, one label a line, or a table with a header. */
final class LabelFile {
  private static final Pattern HEADER =
      Pattern.compile("(?i)0|x|y|labels?|class|category|target|name|.*_(label|id|name|type)");

  private LabelFile() {}

  /** The file's columns, which must have a value for each of so many rows. */
  static List<SideColumn> read(Storage storage, String path, long rows, InputOptions options) {
    Listing listing = Listing.of(storage, path, null);
    InputFile file = listing.files().get(0);
    if (listing.files().size() > 1
        || !EnumSet.of(Format.NPY, Format.IDX, Format.CSV).contains(listing.format())) {
      throw new BadInputException(
          "--labels needs one .npy, IDX or text file, which " + path + " is not.");
    }
    List<SideColumn> columns =
        listing.format() == Format.CSV
            ? text(storage, file, rows, options)
            : List.of(array(storage, file, listing.format()));
    requireRows(file, columns.get(0).rows(), rows);
    return columns;
  }

  static SideColumn array(Storage storage, InputFile file, Format format) {
    ArrayFile array = ArrayHeaders.read(storage, file, format).arrays().get(0);
    if (!array.isColumn()) {
      throw new BadInputException(
          "%s has rows of shape %s, but a label is one value. Save labels.argmax(1) for one-hot rows."
              .formatted(file.shown(), array.shape()));
    }
    return SideColumn.of(storage, "label", array);
  }

  static void requireRows(InputFile file, long labels, long rows) {
    if (labels != rows) {
      throw new BadInputException(
          "%s should hold one label for each of the %s, but has %s."
              .formatted(file.shown(), Wording.count(rows, "row"), Wording.count(labels, "row")));
    }
  }

  private static List<SideColumn> text(
      Storage storage, InputFile file, long rows, InputOptions options) {
    List<List<String>> table = cells(storage, file, rows, options);
    List<String> first = table.isEmpty() ? List.of("") : table.get(0);
    boolean headed =
        first.size() > 1 || (table.size() == rows + 1 && isHeader(first.get(0), table));
    List<List<String>> data = table.subList(headed ? 1 : 0, table.size());
    List<String> names = Header.distinct(first);
    boolean indexed = first.size() > 1 && first.get(0).isEmpty();
    List<SideColumn> columns = new ArrayList<>();
    for (int at = indexed ? 1 : 0; at < first.size(); at++) {
      String name =
          first.size() == (indexed ? 2 : 1) && !names.get(at).equalsIgnoreCase("id")
              ? "label"
              : names.get(at);
      int place = at;
      columns.add(column(name, data.stream().map(row -> row.get(place)).toList()));
    }
    return columns;
  }

  /** A column of cells, in the narrowest type that loses nothing. */
  static SideColumn column(String name, List<String> cells) {
    ColumnProfile profile = new ColumnProfile(name, true);
    cells.forEach(cell -> profile.add(cell, Numbers.POINT));
    ValueType type =
        profile.keyType() == ValueType.LONG || name.equalsIgnoreCase("id")
            ? profile.keyType()
            : profile.type();
    List<@Nullable Object> values = new ArrayList<>();
    cells.forEach(cell -> values.add(Cells.convert(type, cell, Numbers.POINT)));
    return new SideColumn(name, type, values.size(), null, 0, values);
  }

  /** One line too many is a header only if it reads like one, or is a word above numbers. */
  private static boolean isHeader(String cell, List<List<String>> table) {
    return HEADER.matcher(cell).matches()
        || (!Numbers.isValue(cell)
            && table.stream().skip(1).allMatch(row -> Numbers.isValue(row.get(0))));
  }

  /** Only the name of a file makes it a table, as a label may hold any character. */
  private static List<List<String>> cells(
      Storage storage, InputFile file, long wanted, InputOptions options) {
    TextDecoder decoder = TextDecoder.of(storage.head(file, 4), options.encoding(), Role.POINTS);
    List<List<String>> rows = new ArrayList<>();
    Map<List<String>, List<String>> known = new HashMap<>();
    char delimiter = 0;
    int filled = 0;
    try (LineReader lines = new LineReader(storage, file, decoder, 0, 1)) {
      for (LineReader.Line line = lines.next(); line != null; line = lines.next()) {
        if (lines.offset() > SizeLimits.LABEL_BYTES) {
          throw new BadInputException(
              "%s is above the limit of %s MiB for labels as text. Save them as .npy."
                  .formatted(file.shown(), SizeLimits.LABEL_BYTES >> 20));
        }
        String text = Cells.trim(line.text());
        if (rows.isEmpty() && Formats.byName(file) == Format.CSV) {
          delimiter =
              text.contains("\t") || Formats.extension(file).equals("tsv")
                  ? '\t'
                  : text.contains(";") ? ';' : ',';
        }
        List<String> cells =
            delimiter == 0 ? List.of(text) : Cells.row(line, lines, delimiter, any -> true).cells();
        if (cells == null
            || (!rows.isEmpty() && cells.size() != rows.get(0).size() && !text.isEmpty())) {
          throw new BadInputException(
              "%s, line %s: %s does not have the cells of the first line. Correct it."
                  .formatted(file.shown(), line.number(), Wording.quote(text)));
        }
        cells =
            text.isEmpty() && !rows.isEmpty() ? Collections.nCopies(rows.get(0).size(), "") : cells;
        rows.add(known.computeIfAbsent(cells, same -> same));
        filled = text.isEmpty() ? filled : rows.size();
      }
    }
    // Blank lines at the end are rows without a label, as far as the array has such rows.
    boolean headed =
        filled > 0
            && rows.size() > wanted
            && (rows.get(0).size() > 1 || isHeader(rows.get(0).get(0), rows.subList(0, filled)));
    return rows.subList(
        0, (int) Math.max(filled, Math.min(rows.size(), wanted + (headed ? 1 : 0))));
  }
}
