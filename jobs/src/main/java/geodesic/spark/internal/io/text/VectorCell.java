package geodesic.spark.internal.io.text;

import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a vector in one cell, as JSON, Python, NumPy, PyTorch or PostgreSQL print it. */
public final class VectorCell {

  private static final Pattern SPARSE = Pattern.compile("\\(\\s*\\d+,\\s*\\[");
  private static final String OPENING = "[({";
  private static final String CLOSING = "])}";

  /** So many whole numbers in a row are pixels, and no date or address. */
  private static final int LEAST_WHOLE_NUMBERS = 16;

  private VectorCell() {}

  /** Whether it is a long vector as NumPy or PyTorch print it, with its middle left out. */
  static boolean isCutShort(String cell) {
    return cell.contains("...") && cell.contains("[") && parse(cell.replace("...", "0")) != null;
  }

  /** The values, flattened, with NaN for those that are missing. Null if it is no vector. */
  public static double @Nullable [] parse(String cell) {
    if (cell.length() < 2) {
      return null;
    }
    if (SparseCell.isOne(cell)) {
      return SparseCell.parse(cell);
    }
    String text = PrintedValues.bare(cell);
    if (text.length() < 2
        || (Character.isLetter(text.charAt(0)) && text.length() == cell.length())) {
      return null;
    }
    int bracket = OPENING.indexOf(text.charAt(0));
    if (bracket >= 0 && text.charAt(text.length() - 1) != CLOSING.charAt(bracket)) {
      return null;
    }
    // Without brackets, it takes several fractions or many values: "12 3" may be anything.
    boolean plain = bracket < 0 && text.indexOf('.') == text.lastIndexOf('.');
    // A damaged sparse vector of Spark is not a dense one of its size, indices and values.
    if ((plain && text.length() < 2 * LEAST_WHOLE_NUMBERS - 1)
        || SPARSE.matcher(text).lookingAt()) {
      return null;
    }
    double[] values = values(text);
    // One number in round brackets is an accountant's negative.
    int least = plain ? LEAST_WHOLE_NUMBERS : bracket == 0 || text.startsWith("([") ? 0 : 2;
    return values != null && values.length < least ? null : values;
  }

  private static double @Nullable [] values(String text) {
    boolean semicolons = text.indexOf(';') >= 0;
    char separator = semicolons ? ';' : ',';
    Numbers numbers = semicolons && text.indexOf(',') >= 0 ? Numbers.COMMA : Numbers.POINT;
    double[] values = new double[16];
    int count = 0;
    boolean separated = false;
    for (int at = 0; at < text.length(); at++) {
      int from = at;
      while (at < text.length() && !endsValue(text.charAt(at), separator)) {
        at++;
      }
      if (at > from) {
        String token = text.substring(from, at);
        Double value = numbers.parse(token);
        if (value == null && !Numbers.isMissing(token)) {
          return null;
        }
        if (count == values.length) {
          values = Arrays.copyOf(values, 2 * count);
        }
        values[count++] = value == null ? Double.NaN : value;
        separated = false;
      }
      if (at < text.length() && text.charAt(at) == separator) {
        if (separated) {
          return null;
        }
        separated = true;
      }
    }
    return Arrays.copyOf(values, count);
  }

  private static boolean endsValue(char c, char separator) {
    return switch (c) {
      case '[', ']', '(', ')', '{', '}', '"', '\'' -> true;
      default -> c == separator || c <= ' ';
    };
  }
}
