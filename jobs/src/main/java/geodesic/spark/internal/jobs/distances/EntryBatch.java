package geodesic.spark.internal.jobs.distances;

import geodesic.solver.Status;
import geodesic.spark.internal.jobs.table.Tally;
import java.util.List;

/** Some pairs, as indexes into the sources and the targets, and the entry of each. */
record EntryBatch(int[] sources, int[] targets, List<Distance> distances) {
  int size() {
    return sources.length;
  }

  /** Adds the entries to a tally, a run of equal statuses at a time. */
  EntryBatch countedIn(Tally tally) {
    int first = 0;
    while (first < size()) {
      Status status = distances.get(first).status();
      int end = first + 1;
      while (end < size() && distances.get(end).status() == status) {
        end++;
      }
      tally.addPlain(status, end - first);
      first = end;
    }
    return this;
  }
}
