package geodesic.spark.input;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a vector in one cell, as JSON, Python, NumPy, PyTorch or PostgreSQL print it. */
final class VectorCell {
  private static final Pattern CALL =
      Pattern.compile("(?s)(?:np\\.)?(?:array|tensor|DenseVector)\\((\\[.*])[^\\]]*\\)");
  private static final Pattern SCALAR_TYPE = Pattern.compile("np\\.(float|u?int)\\d+");
  private static final String OPENING = "[({";
  private static final String CLOSING = "])}";

  private VectorCell() {}

  /** Whether it is a long vector as NumPy or PyTorch print it, with its middle left out. */
  static boolean isCutShort(String cell) {
    return cell.contains("...") && cell.contains("[") && parse(cell.replace("...", "0")) != null;
  }

  /** The values, flattened, with NaN for those that are missing. Null if it is no vector. */
  static double @Nullable [] parse(String cell) {
    if (cell.length() < 2) {
      return null;
    }
    String text = cell;
    if (Character.isLetter(text.charAt(0))) {
      Matcher call = CALL.matcher(text);
      if (!call.matches()) {
        return null;
      }
      text = call.group(1);
    }
    int bracket = OPENING.indexOf(text.charAt(0));
    if (bracket >= 0 && text.charAt(text.length() - 1) != CLOSING.charAt(bracket)) {
      return null;
    }
    // Without brackets, only several fractions make a vector: "12 3" may be anything.
    if (bracket < 0 && text.indexOf('.') == text.lastIndexOf('.')) {
      return null;
    }
    // Spark prints a sparse vector as (size,[indices],[values]).
    if (bracket == 1 && text.indexOf('[') >= 0) {
      return null;
    }
    double[] values =
        values(text.contains("np.") ? SCALAR_TYPE.matcher(text).replaceAll("") : text);
    // One number in round brackets is an accountant's negative.
    return values != null && values.length < 2 && bracket != 0 ? null : values;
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
