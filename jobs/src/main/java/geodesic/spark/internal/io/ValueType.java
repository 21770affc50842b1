package geodesic.spark.internal.io;

import geodesic.spark.internal.io.text.Numbers;
import geodesic.spark.internal.io.text.VectorCell;
import org.jspecify.annotations.Nullable;

/** The types that a column of text can have. */
public enum ValueType {
  LONG,
  DOUBLE,
  BOOLEAN,
  VECTOR,
  TEXT,
  /** The file of an image. No cell has this type. */
  BYTES;

  /** The value of a cell in a column that was found to have this type. */
  public @Nullable Object convert(String cell, Numbers numbers) {
    if (cell.isEmpty()) {
      return null;
    }
    return switch (this) {
      case TEXT, BYTES -> cell;
      case LONG -> numbers.whole(cell);
      case DOUBLE -> numbers.parse(cell);
      case BOOLEAN -> Numbers.isMissing(cell) ? null : Boolean.valueOf(cell);
      case VECTOR -> VectorCell.parse(cell);
    };
  }
}
