package geodesic.spark.internal.jobs.distances;

import geodesic.solver.Status;
import geodesic.spark.internal.jobs.table.Tally;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Row;

/** The rows of a full table. Pairs are numbered source by source, and made where they are used. */
record AllPairs(TablePoints table, PairDistances distances, boolean areEstimates, Tally tally) {
  /** Each unordered pair of one set, or each source with each target. */
  static long count(TablePoints table) {
    long sources = table.sources.size();
    return table.isOneSet() ? sources * (sources - 1) / 2 : sources * table.targets.size();
  }

  /** The source and the target of the n-th pair. Within one set the source has the lower place. */
  static int[] pair(long n, int targets, boolean isOneSet) {
    if (!isOneSet) {
      return new int[] {(int) (n / targets), (int) (n % targets)};
    }
    int low = 0;
    for (int high = targets - 1; high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (before(middle, targets) <= n) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return new int[] {low, (int) (low + 1 + n - before(low, targets))};
  }

  private static long before(long source, long size) {
    return source * (2 * size - source - 1) / 2;
  }

  /** Pairs by their places, and their entries. */
  record Entries(int[] sources, int[] targets, List<Distance> measures) {}

  /** Measures and counts the pairs from one number up to another. */
  Entries entries(long from, long to) {
    int[] sources = new int[(int) (to - from)];
    int[] targets = new int[sources.length];
    int[] next = pair(from, table.targets.size(), table.isOneSet());
    for (int i = 0; i < sources.length; i++) {
      sources[i] = next[0];
      targets[i] = next[1];
      if (++next[1] == table.targets.size()) {
        next[0]++;
        next[1] = table.isOneSet() ? next[0] + 1 : 0;
      }
    }
    List<Distance> measures = distances.measure(sources, targets);
    for (int first = 0, end = 0; first < sources.length; first = end) {
      Status status = measures.get(first).status();
      while (end < sources.length && measures.get(end).status() == status) {
        end++;
      }
      tally.addPlain(status, end - first);
    }
    return new Entries(sources, targets, measures);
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
