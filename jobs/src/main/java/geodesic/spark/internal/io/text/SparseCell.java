package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.SizeLimits;
import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** Reads a sparse vector in one cell, as pgvector and Spark print it. */
final class SparseCell {
  /** pgvector writes {1:0.5,3:2}/5, and counts from 1. */
  private static final Pattern PGVECTOR = Pattern.compile("\\{([^{}]*+)}\\s*+/\\s*+(\\d{1,18})");

  /** Spark writes (5,[0,2],[0.5,2.0]), and counts from 0. */
  private static final Pattern SPARK =
      Pattern.compile("\\(\\s*+(\\d{1,18}),\\s*+\\[([^\\]]*+)],\\s*+\\[([^\\]]*+)]\\)");

  private SparseCell() {}

  /** Whether a cell has one of these forms, whatever its entries are. */
  static boolean isOne(String cell) {
    return length(cell) >= 0;
  }

  /** The number of values that a cell says it has, or -1 if it has none of these forms. */
  static long length(String cell) {
    Matcher parts = parts(cell);
    return parts == null ? -1 : Long.parseLong(parts.group(cell.charAt(0) == '{' ? 2 : 1));
  }

  private static @Nullable Matcher parts(String cell) {
    if (!cell.startsWith("{") && !cell.startsWith("(")) {
      return null;
    }
    Matcher parts = (cell.charAt(0) == '{' ? PGVECTOR : SPARK).matcher(cell);
    return parts.matches() ? parts : null;
  }

  /**
   * All the values. Null if there are too many, or an entry is no number, out of range or repeated.
   */
  static double @Nullable [] parse(String cell) {
    Matcher parts = parts(cell);
    long length = length(cell);
    if (parts == null || length > SizeLimits.DIMENSION) {
      return null;
    }
    boolean isPgvector = cell.charAt(0) == '{';
    String[] indices = StringUtils.split(parts.group(isPgvector ? 1 : 2), ',');
    String[] values = isPgvector ? indices : StringUtils.split(parts.group(3), ',');
    if (indices.length != values.length) {
      return null;
    }
    double[] vector = new double[(int) length];
    BitSet seen = new BitSet();
    for (int i = 0; i < indices.length; i++) {
      String indexText = StringUtils.substringBefore(indices[i], ":");
      String valueText = isPgvector ? StringUtils.substringAfter(values[i], ":") : values[i];
      int firstIndex = isPgvector ? 1 : 0;
      int index = NumberUtils.toInt(indexText.strip(), -1) - firstIndex;
      Double value = Numbers.POINT.parse(valueText.strip());
      if (value == null || index < 0 || index >= length || seen.get(index)) {
        return null;
      }
      seen.set(index);
      vector[index] = value;
    }
    return vector;
  }
}
