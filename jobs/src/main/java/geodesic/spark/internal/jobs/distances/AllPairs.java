package geodesic.spark.internal.jobs.distances;

import geodesic.solver.Status;
import geodesic.spark.internal.jobs.table.Tally;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Row;

/** The rows of a full table of two blocks. Pairs are made where they are used. */
record AllPairs(
    TablePoints table,
    PairNumbers numbers,
    PairDistances distances,
    boolean areEstimates,
    Tally tally) {
  /** Pairs by their places, and their entries. */
  record Entries(int[] sources, int[] targets, List<Distance> measures) {
    Entries countedIn(Tally tally) {
      for (int first = 0, end = 0; first < sources.length; first = end) {
        Status status = measures.get(first).status();
        while (end < sources.length && measures.get(end).status() == status) {
          end++;
        }
        tally.addPlain(status, end - first);
      }
      return this;
    }
  }

  /** Measures and counts the pairs from one number up to another. */
  Entries entries(long from, long to) {
    int[] sources = new int[(int) (to - from)];
    int[] targets = new int[sources.length];
    numbers.fill(from, sources, targets);
    return new Entries(sources, targets, distances.measure(sources, targets)).countedIn(tally);
  }

  List<Row> rows(long from, long to) {
    Entries entries = entries(from, to);
    List<Row> rows = new ArrayList<>(entries.sources.length);
    for (int i = 0; i < entries.sources.length; i++) {
      rows.add(
          entries
              .measures
              .get(i)
              .row(
                  table.sources.ids()[entries.sources[i]],
                  table.targets.ids()[entries.targets[i]],
                  areEstimates,
                  0));
    }
    return rows;
  }
}
