package geodesic.spark.internal.io;

import java.util.List;

/**
 * Where a table's ids and coordinates came from.
 *
 * @param hasPositionIds whether a row's id is its position, and so depends on the order of the
 *     files
 * @param columns the names of the coordinates; empty for vectors, and for columns without names
 */
public record Origin(boolean hasPositionIds, List<String> columns) {
  /** Stored ids and vectors, or pairs. */
  public static final Origin STORED = new Origin(false, List.of());

  /** Vectors that are numbered in the order in which they are read. */
  public static final Origin NUMBERED = new Origin(true, List.of());
}
