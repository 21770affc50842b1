package geodesic.spark.internal.jobs.export;

import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.apache.commons.text.StringEscapeUtils;
import org.jspecify.annotations.Nullable;

/** Writes cells as CSV. Null is an empty cell, and a list or a map is JSON. */
final class CsvWriter {
  private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|\\s*[-=+@]");
  private static final Pattern NUMBER =
      Pattern.compile("[-+](\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

  private final Writer out;
  private final boolean rawText;
  private boolean inRow;
  private long guarded;

  CsvWriter(Writer out, boolean rawText) {
    this.out = out;
    this.rawText = rawText;
  }

  void cell(@Nullable Object value) throws IOException {
    if (inRow) {
      out.write(',');
    }
    inRow = true;
    if (value instanceof String text) {
      out.write(text.isEmpty() ? "\"\"" : StringEscapeUtils.escapeCsv(inert(text)));
    } else if (value instanceof BigDecimal decimal) {
      out.write(decimal.toPlainString());
    } else if (value instanceof Number || value instanceof Boolean) {
      out.write(value.toString());
    } else if (value != null) {
      out.write(StringEscapeUtils.escapeCsv(Json.of(value)));
    }
  }

  private String inert(String text) {
    if (rawText || !FORMULA.matcher(text).lookingAt() || NUMBER.matcher(text).matches()) {
      return text;
    }
    guarded++;
    return "'" + text;
  }

  void endRow() throws IOException {
    out.write('\n');
    inRow = false;
  }

  /** How many texts got an apostrophe in front. */
  long guarded() {
    return guarded;
  }
}
