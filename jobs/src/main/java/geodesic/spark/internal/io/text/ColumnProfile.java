package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.ValueType;
import java.io.Serializable;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** What the cells of a column have in common, from which its type follows. */
public final class ColumnProfile implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int INTEGER = 1;
  private static final int WHOLE = 2;
  private static final int NUMBER = 4;
  private static final int BOOLEAN = 8;
  private static final int VECTOR = 16;

  /** A column of more different fractions than these holds measurements, and no classes. */
  private static final int MOST_SPELLINGS = 1000;

  private final String name;
  private final boolean isLabel;

  /** The different fractions as they are written; null once there are too many. */
  private @Nullable HashSet<String> spellings = new HashSet<>();

  private int fewestDecimals = Integer.MAX_VALUE;
  private int mostDecimals;
  private @Nullable String firstTrailingZero;

  /** A bit set of the kinds, such as INTEGER, that every cell so far has. */
  private int possible = -1;

  private boolean hasValues;
  private boolean hasGapWords;
  private boolean hasLongIntegers;
  private boolean hasIntegers;
  private @Nullable String firstOddOne;

  public ColumnProfile(String name, boolean isLabel) {
    this.isLabel = isLabel;
    this.name = name;
  }

  String name() {
    return name;
  }

  public void add(String cell, Numbers numbers) {
    if (cell.isEmpty() || (possible == 0 && (hasIntegers || !Numbers.isCanonical(cell)))) {
      return;
    }
    int kinds;
    if (Numbers.isCanonical(cell)) {
      kinds = INTEGER | WHOLE | NUMBER;
      hasIntegers = true;
      hasLongIntegers |= cell.length() > 15;
    } else if (Numbers.isMissing(cell)) {
      hasGapWords = true;
      firstOddOne = firstOddOne == null ? cell : firstOddOne;
      return;
    } else if (numbers.parse(cell) != null) {
      kinds = Numbers.isCode(cell) ? 0 : NUMBER;
      addFraction(cell, numbers.mark());
      if ((possible & WHOLE) != 0 && numbers.whole(cell) != null) {
        kinds |= WHOLE;
      }
    } else if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      kinds = BOOLEAN;
    } else {
      boolean isVector =
          cell.startsWith("[") && !cell.contains("\"") && VectorCell.parse(cell) != null;
      kinds = isVector ? VECTOR : 0;
    }
    if (firstOddOne == null && (kinds & WHOLE) == 0) {
      firstOddOne = cell;
    }
    possible &= kinds;
    hasValues = true;
  }

  private void addFraction(String cell, char mark) {
    int at = cell.indexOf(mark);
    if (at < 0 || !StringUtils.isNumeric(cell.substring(at + 1))) {
      return;
    }
    int decimals = cell.length() - at - 1;
    fewestDecimals = Math.min(fewestDecimals, decimals);
    mostDecimals = Math.max(mostDecimals, decimals);
    if (firstTrailingZero == null && decimals > 1 && cell.endsWith("0")) {
      firstTrailingZero = cell;
    }
    addSpellings(Set.of(cell));
  }

  private void addSpellings(@Nullable Set<String> more) {
    if (spellings == null || more == null) {
      spellings = null;
      return;
    }
    spellings.addAll(more);
    if (spellings.size() > MOST_SPELLINGS) {
      spellings = null;
    }
  }

  /**
   * A cell such as 1.10 whose trailing zero matters, so that the column must stay text; else null.
   * The zero matters if the column also holds 1.1. In a column of labels it also matters if the
   * cells differ in their number of decimals, since programs print either a fixed number of them or
   * no trailing zeros.
   */
  @Nullable String significantZero() {
    if ((possible & NUMBER) == 0 || firstTrailingZero == null || fewestDecimals == mostDecimals) {
      return null;
    }
    Set<String> known = Objects.requireNonNullElse(spellings, Set.of());
    long values = known.stream().map(cell -> StringUtils.stripEnd(cell, "0")).distinct().count();
    return isLabel || values < known.size() ? firstTrailingZero : null;
  }

  ColumnProfile merge(ColumnProfile other) {
    fewestDecimals = Math.min(fewestDecimals, other.fewestDecimals);
    mostDecimals = Math.max(mostDecimals, other.mostDecimals);
    firstTrailingZero = firstTrailingZero == null ? other.firstTrailingZero : firstTrailingZero;
    addSpellings(other.spellings);
    possible &= other.possible;
    hasValues |= other.hasValues;
    hasIntegers |= other.hasIntegers;
    firstOddOne = firstOddOne == null ? other.firstOddOne : firstOddOne;
    hasGapWords |= other.hasGapWords;
    hasLongIntegers |= other.hasLongIntegers;
    return this;
  }

  /** The first cell that is no whole number, in a column that has integers too. */
  @Nullable String oddOne() {
    return hasIntegers ? firstOddOne : null;
  }

  boolean isEmpty() {
    return !hasValues && !hasGapWords;
  }

  /** As ids: long only if every one is a whole number. NA is a name like any other. */
  public ValueType keyType() {
    return (possible & WHOLE) != 0 && !hasGapWords ? ValueType.LONG : ValueType.TEXT;
  }

  /** As a column that travels along: the narrowest type that loses nothing. */
  public ValueType type() {
    if (!hasValues || significantZero() != null) {
      return ValueType.TEXT;
    } else if ((possible & INTEGER) != 0) {
      return ValueType.LONG;
    } else if ((possible & NUMBER) != 0 && !hasLongIntegers) {
      return ValueType.DOUBLE;
    } else if ((possible & BOOLEAN) != 0) {
      return ValueType.BOOLEAN;
    }
    return (possible & VECTOR) != 0 ? ValueType.VECTOR : ValueType.TEXT;
  }
}
