package geodesic.spark.internal.io;

import geodesic.BadInputException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What one row of a file turned out to be. */
public sealed interface Entry {
  /** A row that was read, with one value for each field of its {@link Plan}. */
  record Values(@Nullable Object[] values) implements Entry {}

  /**
   * A row that could not be read.
   *
   * @param unit "line" or "row", or empty where the whole file is the row
   * @param number which line or row, from 1
   * @param text the row as it was saved
   */
  record Bad(String file, String unit, long number, String reason, String text)
      implements Entry, Serializable {
    public BadInputException refusal() {
      String place = unit.isEmpty() ? file : file + ", " + unit + " " + number;
      return new BadInputException(
          place + ": " + reason + ". Correct it, or set such rows aside with --skip-bad-rows.");
    }
  }
}
