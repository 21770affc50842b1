package geodesic.spark.solve;

import org.jspecify.annotations.Nullable;

/**
 * One pair on its way to the solver.
 *
 * @param cells the source's id, the target's id, and the columns that travel along
 * @param source its coordinates, or null if no point has that id
 */
record Request(Object[] cells, double @Nullable [] source, double @Nullable [] target) {}
