package geodesic.spark.internal.jobs.graph;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A point that takes part in a {@link CellJoin}.
 *
 * @param key a hash. Points with the same key count as one.
 * @param position in normalised coordinates, and finite
 * @param isQuery whether its neighbours are wanted
 * @param isTarget whether it can be a neighbour
 * @param id the id of its row, if the result needs that
 */
public record Placed(
    long key, float[] position, boolean isQuery, boolean isTarget, @Nullable Object id)
    implements Serializable {
  /** A point of a graph. */
  public static Placed vertex(long key, float[] position, boolean isQuery) {
    return new Placed(key, position, isQuery, true, null);
  }
}
