package geodesic.spark.internal.jobs.table;

import java.io.Serializable;
import java.util.Arrays;

/**
 * One row on its way to a solver.
 *
 * @param cells its ids, and the columns that travel along
 * @param vectors its points and velocities; null where no row has the id
 */
public record Request(Object[] cells, double[][] vectors) implements Serializable {
  /** The index of the first vector whose id is unknown, or -1. */
  public int unknown() {
    return Arrays.asList(vectors).indexOf(null);
  }
}
