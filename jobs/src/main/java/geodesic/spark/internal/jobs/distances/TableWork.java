package geodesic.spark.internal.jobs.distances;

import geodesic.metric.Metric;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.Tally;
import java.io.Serializable;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.spark.sql.Row;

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

  /** A pair under a decoder takes so much longer that a batch of this many lasts as long. */
  private static final int DECODED_PAIRS_TOGETHER = 15;

  /** A batch of routes holds a few whole rows, since each costs one search. */
  private static final int ROUTES_TOGETHER = 1 << 14;

  /**
   * A block's work, numbered: its sources for a top-k table, and else its pairs.
   *
   * @param rows gives those of the numbers from one up to another
   */
  record Steps(long count, int batch, BiFunction<Long, Long, List<Row>> rows) {
    Ranges part(int part, int parts) {
      return Ranges.part(count, part, parts, batch);
    }
  }

  Steps steps(TablePoints table, Tally tally) {
    if (k == 0) {
      AllPairs pairs = allPairs(table, tally);
      return new Steps(pairs.numbers().count(), batch(table.solver), pairs::rows);
    }
    tally.startTask();
    Neighbours neighbours = neighbours(table);
    return new Steps(
        table.sources.size(),
        batch(table.solver),
        (from, to) ->
            neighbours
                .find(from.intValue(), to.intValue(), source -> Double.POSITIVE_INFINITY)
                .stream()
                .flatMap(found -> found.rows(this, tally).stream())
                .toList());
  }

  /** How many steps are taken together. */
  int batch(SharedSolvers solvers) {
    boolean isQuick =
        areEstimates || areRoutes || solvers.geometry().metric().equals(Metric.euclidean());
    int pairs = isQuick ? PAIRS_TOGETHER : DECODED_PAIRS_TOGETHER;
    return k > 0 ? Math.max(1, pairs / k) : areRoutes ? ROUTES_TOGETHER : pairs;
  }

  Neighbours neighbours(TablePoints table) {
    return new Neighbours(table, method.of(table, correction), k, candidates);
  }

  AllPairs allPairs(TablePoints table, Tally tally) {
    tally.startTask();
    // One search gives all routes from one end, so the searches start from the smaller side.
    boolean byTarget = areRoutes && !table.isOneSet && table.targets.size() < table.sources.size();
    PairNumbers numbers =
        new PairNumbers(table.sources.ids(), table.targets.ids(), table.isOneSet, byTarget);
    return new AllPairs(table, numbers, method.of(table, correction), areEstimates, tally);
  }
}
