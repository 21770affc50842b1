package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.ValueType;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What the cells of a column have in common, from which its type follows. */
public final class ColumnProfile implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int INTEGER = 1;
  private static final int WHOLE = 2;
  private static final int NUMBER = 4;
  private static final int BOOLEAN = 8;
  private static final int VECTOR = 16;

  private final String name;
  private int possible = -1;
  private boolean hasValues;
  private boolean hasGapWords;
  private boolean hasLongIntegers;
  private boolean hasIntegers;
  private @Nullable String firstOddOne;

  public ColumnProfile(String name) {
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
      kinds |= (possible & WHOLE) != 0 && numbers.whole(cell) != null ? WHOLE : 0;
    } else if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      kinds = BOOLEAN;
    } else {
      kinds =
          cell.startsWith("[") && !cell.contains("\"") && VectorCell.parse(cell) != null
              ? VECTOR
              : 0;
    }
    firstOddOne = firstOddOne == null && (kinds & WHOLE) == 0 ? cell : firstOddOne;
    possible &= kinds;
    hasValues = true;
  }

  ColumnProfile merge(ColumnProfile other) {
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
    if (!hasValues) {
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
