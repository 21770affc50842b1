package geodesic.spark.input;

import geodesic.BadInputException;
import java.util.List;

/** The largest inputs that are read. docs/inputs.md states them. */
final class Limits {
  /** Values in one row: more than a colour image of 1024 by 1024 has. */
  static final int DIMENSION = 1 << 22;

  static final int LINE_BYTES = 64 << 20;

  /** Lines that one row may span through line breaks in quoted cells. */
  static final int LINES_IN_ROW = 2000;

  static final int COLUMNS = 100_000;

  /** Pixels of one image before it is resized. */
  static final long IMAGE_PIXELS = 64_000_000;

  static final int IMAGE_BYTES = 256 << 20;

  private Limits() {}

  /** The number of values in a row of this shape, which must be within the limit. */
  static int dimension(List<? extends Number> shape, String where, String fix) {
    double values = 1;
    for (Number size : shape) {
      values *= size.doubleValue();
    }
    if (values > DIMENSION) {
      throw new BadInputException(
          "%s has rows of shape %s, above the limit of %s values in a row. %s"
              .formatted(where, shape, DIMENSION, fix));
    }
    if (values < 1) {
      throw new BadInputException(where + " has rows without any values.");
    }
    return (int) values;
  }
}
