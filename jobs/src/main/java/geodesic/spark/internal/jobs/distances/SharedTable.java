package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.jobs.table.SharedSolvers;
import java.io.Serializable;
import org.apache.spark.broadcast.Broadcast;

/**
 * What every executor gets of a table. A side that is too large to be broadcast is there as a
 * uniform sample.
 */
record SharedTable(
    Broadcast<SharedSolvers> solvers,
    Broadcast<PointBlock> sources,
    Broadcast<PointBlock> targets,
    boolean isOneSet)
    implements Serializable {
  /** The broadcast sources and targets. */
  TablePoints value() {
    return of(sources.value(), targets.value());
  }

  /** Any block of the sources with any block of the targets. */
  TablePoints of(PointBlock someSources, PointBlock someTargets) {
    return new TablePoints(solvers.value(), someSources, someTargets, isOneSet);
  }
}
