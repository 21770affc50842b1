package geodesic.spark.internal.io.text;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers as one file writes them. {@link Double#parseDouble} alone would accept 1d and
 * 0x1p3, and knows no decimal comma.
 *
 * @param mark the decimal mark
 * @param stated whether the user gave the mark, which settles that 1.234 or 1,234 is thousands
 */
public record Numbers(char mark, boolean stated) implements Serializable {
  public static final Numbers POINT = new Numbers('.', false);
  public static final Numbers COMMA = new Numbers(',', false);

  private static final Set<String> MISSING =
      Set.of("", "na", "n/a", "#n/a", "<na>", "null", "none", "nan", "-nan", "+nan", "\\n", "?");
  private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?(inf|infinity|\u221e)");
  private static final Pattern GROUPED =
      Pattern.compile("[-+]?[1-9]\\d{0,2}([.,'\u00a0\u202f])\\d{3}(?:\\1\\d{3}){0,6}([.,]\\d+)?");
  private static final double[] POWERS_OF_TEN =
      IntStream.rangeClosed(0, 22).mapToDouble(n -> Double.parseDouble("1e" + n)).toArray();

  /** The value of an IEEE 754 number of 16 bits. Infinities are NaN. */
  public static float half(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    if (exponent == 0x1f) {
      return Float.NaN;
    }
    float size = exponent == 0 ? fraction * 0x1p-24f : Math.scalb(1024f + fraction, exponent - 25);
    return bits < 0 ? -size : size;
  }

  public static boolean isMissing(String cell) {
    return cell.length() <= 4 && MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  /** Whether a cell is a number with either mark, or a vector. */
  public static boolean isValue(String cell) {
    return POINT.parse(cell) != null
        || COMMA.parse(cell) != null
        || SparseCell.isOne(cell)
        || VectorCell.parse(cell) != null
        || VectorCell.isCutShort(cell);
  }

  /** Whether a cell is a long, written just as a long prints: 7 and -7, but not 007 or +7. */
  public static boolean isCanonical(String cell) {
    int first = cell.startsWith("-") ? 1 : 0;
    int digits = cell.length() - first;
    if (digits == 0 || digits > 19 || (cell.charAt(first) == '0' && cell.length() > 1)) {
      return false;
    }
    for (int i = first; i < cell.length(); i++) {
      if (!isDigit(cell.charAt(i))) {
        return false;
      }
    }
    return digits < 19 || new BigInteger(cell).bitLength() < 64;
  }

  /** Whether digits would be lost in a number: 007, +4912345, or more than a long holds. */
  static boolean isCode(String cell) {
    return !cell.isEmpty()
        && !isCanonical(cell)
        && cell.chars().skip(cell.charAt(0) == '+' ? 1 : 0).allMatch(c -> isDigit((char) c));
  }

  /** A canonical long, or a whole number that was saved as a float: 7.0 or 7.000e+00. */
  public @Nullable Long whole(String cell) {
    if (isCanonical(cell)) {
      return Long.valueOf(cell);
    }
    String printed = PrintedValues.scalar(cell);
    if (printed != null) {
      return POINT.whole(printed);
    }
    // 1.000 may as well be a thousand.
    Double value = cell.indexOf(mark) < 0 || GROUPED.matcher(cell).matches() ? null : parse(cell);
    return value != null && Math.abs(value) < 0x1p53 && value == Math.rint(value)
        ? Long.valueOf(value.longValue())
        : null;
  }

  /** The number in a cell, or null if there is none. */
  public @Nullable Double parse(String cell) {
    double value = plain(cell);
    if (!Double.isNaN(value)) {
      return value;
    }
    if (cell.isEmpty() || cell.length() > 96) {
      return null;
    }
    String printed = PrintedValues.scalar(cell);
    if (printed != null) {
      return isMissing(printed) ? Double.valueOf(Double.NaN) : POINT.parse(printed);
    }
    if (cell.charAt(0) == '\u2212') {
      return parse("-" + cell.substring(1));
    }
    if (INFINITE.matcher(cell).matches()) {
      return cell.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    Matcher grouped = GROUPED.matcher(cell);
    if (grouped.matches() && grouped.group(1).charAt(0) != mark) {
      boolean clear = stated || grouped.group(2) != null || !".,".contains(grouped.group(1));
      value = clear ? plain(cell.replace(grouped.group(1), "")) : Double.NaN;
    }
    return Double.isNaN(value) ? null : value;
  }

  /** A sign, digits with one mark and an exponent, correctly rounded. Anything else is NaN. */
  double plain(String cell) {
    int end = cell.length();
    int at = end > 0 && (cell.charAt(0) == '-' || cell.charAt(0) == '+') ? 1 : 0;
    long mantissa = 0;
    int digits = 0;
    int beforeMark = -1;
    for (; at < end; at++) {
      char c = cell.charAt(at);
      if (isDigit(c)) {
        mantissa = mantissa * 10 + (c - '0');
        digits++;
      } else if (c == mark && beforeMark < 0) {
        beforeMark = digits;
      } else {
        break;
      }
    }
    if (digits == 0 || (at < end && !isExponent(cell, at))) {
      return Double.NaN;
    }
    if (at < end || digits > 15) {
      return Double.parseDouble(cell.replace(',', '.'));
    }
    // Both operands are exact, so the quotient is rounded only once.
    double value = mantissa / POWERS_OF_TEN[beforeMark < 0 ? 0 : digits - beforeMark];
    return cell.charAt(0) == '-' ? -value : value;
  }

  private static boolean isExponent(String cell, int from) {
    int at = from + 1;
    if (at < cell.length() && (cell.charAt(at) == '-' || cell.charAt(at) == '+')) {
      at++;
    }
    boolean valid = at < cell.length() && (cell.charAt(from) == 'e' || cell.charAt(from) == 'E');
    for (; valid && at < cell.length(); at++) {
      valid = isDigit(cell.charAt(at));
    }
    return valid;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
