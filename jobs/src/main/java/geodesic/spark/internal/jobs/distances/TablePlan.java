package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.jobs.table.TableRows;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** All that is fixed about a table of distances before its chunks are laid out. */
record TablePlan(
    SparkSession spark,
    Side sources,
    Side targets,
    SharedTable shared,
    TableWork work,
    StructType schema) {
  /** The number of rows. */
  static long count(Side sources, Side targets, boolean isOneSet, int k) {
    if (k > 0) {
      return k * sources.count();
    }
    return isOneSet
        ? sources.count() * (sources.count() - 1) / 2
        : Math.multiplyExact(sources.count(), targets.count());
  }

  long count() {
    return count(sources, targets, shared.isOneSet(), work.k());
  }

  /** The table in about so many chunks. */
  TableRows rows(int chunks) {
    if (work.k() == 0) {
      return new AllPairs(BlockGrid.of(this, chunks));
    }
    return searchesBlocks()
        ? new NeighbourJoin(this, chunks)
        : new NeighbourRows(BlockGrid.of(this, chunks));
  }

  /** Whether the nearest targets are searched for block by block. */
  boolean searchesBlocks() {
    return work.k() > 0 && !targets.isBroadcast();
  }

  /** The same work on the points that are broadcast. */
  TablePlan ofSamples() {
    return new TablePlan(
        spark,
        new Side(sources.table(), true, sources.blockSize()),
        new Side(targets.table(), true, targets.blockSize()),
        shared,
        work,
        schema);
  }
}
