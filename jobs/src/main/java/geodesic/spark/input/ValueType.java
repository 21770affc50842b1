package geodesic.spark.input;

import org.jspecify.annotations.Nullable;

/** The types that a column of text can have. */
enum ValueType {
  LONG,
  DOUBLE,
  BOOLEAN,
  VECTOR,
  TEXT;

  /** The value of a cell in a column that was found to have this type. */
  @Nullable Object convert(String cell, Numbers numbers) {
    if (cell.isEmpty()) {
      return null;
    }
    return switch (this) {
      case TEXT -> cell;
      case LONG -> numbers.whole(cell);
      case DOUBLE -> numbers.parse(cell);
      case BOOLEAN -> Numbers.isMissing(cell) ? null : Boolean.valueOf(cell);
      case VECTOR -> VectorCell.parse(cell);
    };
  }
}
