package geodesic.spark.internal.jobs.distances;

import geodesic.metric.Metric;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import java.io.Serializable;

/**
 * What a task of a table does with a block of sources and a block of targets.
 *
 * @param k the rows for each source, or 0 for all pairs
 * @param candidates the most targets of a block that are measured for one source's k rows
 * @param areRoutes whether the entries are lengths of routes over the neighbour graph
 */
record TableWork(
    DistanceMethod method,
    Correction correction,
    int k,
    int candidates,
    boolean areEstimates,
    boolean areRoutes)
    implements Serializable {
  /** Enough pairs to fill the solver's batches. */
  private static final int PAIRS_TOGETHER = 504;

  /** Pairs under a decoder are slower, so their batches are smaller. */
  private static final int DECODED_PAIRS_TOGETHER = 15;

  /** A batch of routes holds a few whole rows, since each costs one search. */
  private static final int ROUTES_TOGETHER = 1 << 14;

  /** How many sources of a top-k table, or pairs of a full one, are worked on together. */
  int batch(SharedSolvers solvers) {
    boolean isQuick =
        areEstimates || areRoutes || solvers.geometry().metric().equals(Metric.euclidean());
    int pairs = isQuick ? PAIRS_TOGETHER : DECODED_PAIRS_TOGETHER;
    if (k > 0) {
      return Math.max(1, pairs / k);
    }
    return areRoutes ? ROUTES_TOGETHER : pairs;
  }

  PairDistances distances(TablePoints table) {
    return method.of(table, correction);
  }

  Neighbours neighbours(TablePoints table) {
    return new Neighbours(table, distances(table), k, candidates);
  }
}
