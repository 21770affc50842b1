package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.jobs.table.PointSet;
import java.util.Arrays;

/**
 * Numbers the pairs of a block of sources and a block of targets, so that a task can make any range
 * of them. The order is that of two nested loops, over the outer and the inner points.
 */
final class PairNumbers {
  private final boolean byTarget;
  private final int innerSize;

  /** For each outer point, the number of its first pair; and then the count. */
  private final long[] starts;

  /**
   * Within one set, a source is paired with the targets that have higher ids.
   *
   * @param byTarget whether the pairs of one target follow each other, and not those of one source.
   *     It is for two sets.
   */
  PairNumbers(Object[] sources, Object[] targets, boolean isOneSet, boolean byTarget) {
    this.byTarget = byTarget;
    innerSize = byTarget ? sources.length : targets.length;
    starts = new long[(byTarget ? targets.length : sources.length) + 1];
    int first = 0;
    for (int outer = 0; outer + 1 < starts.length; outer++) {
      while (isOneSet
          && first < innerSize
          && PointSet.compare(targets[first], sources[outer]) <= 0) {
        first++;
      }
      starts[outer + 1] = starts[outer] + innerSize - first;
    }
  }

  long count() {
    return starts[starts.length - 1];
  }

  /** Writes the indexes of as many pairs as the arrays hold, from some number on. */
  void fill(long from, int[] sources, int[] targets) {
    int[] outers = byTarget ? targets : sources;
    int[] inners = byTarget ? sources : targets;
    int found = Arrays.binarySearch(starts, from);
    // Only the last outer points can have no pairs, so no start that is searched for is repeated.
    int outer = found >= 0 ? found : -found - 2;
    for (int i = 0; i < outers.length; i++) {
      if (from + i == starts[outer + 1]) {
        outer++;
      }
      outers[i] = outer;
      inners[i] = innerSize - (int) (starts[outer + 1] - (from + i));
    }
  }
}
