package geodesic.internal.neighbours;

import geodesic.internal.linalg.Hashes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;

/**
 * A direct-mapped cache of values by point. Each point hashes to one slot, and displaces what was
 * there. Safe for many threads.
 */
public final class PointCache<T> {
  private record Cached<T>(double[] point, T value) {}

  private final AtomicReferenceArray<Cached<T>> entries;

  public PointCache(int slots) {
    entries = new AtomicReferenceArray<>(slots);
  }

  /**
   * Fills in each point's value, and returns the array. Those that are not cached are computed in
   * one batch.
   */
  public T[] fill(double[][] points, T[] values, Function<double[][], T[]> work) {
    List<Integer> unknown = new ArrayList<>();
    for (int i = 0; i < points.length; i++) {
      Cached<T> entry = entries.get(slot(points[i]));
      if (entry != null && Arrays.equals(entry.point, points[i])) {
        values[i] = entry.value;
      } else {
        unknown.add(i);
      }
    }
    if (!unknown.isEmpty()) {
      T[] found = work.apply(unknown.stream().map(i -> points[i]).toArray(double[][]::new));
      for (int n = 0; n < found.length; n++) {
        int i = unknown.get(n);
        values[i] = found[n];
        entries.lazySet(slot(points[i]), new Cached<>(points[i].clone(), found[n]));
      }
    }
    return values;
  }

  private int slot(double[] point) {
    return Math.floorMod(Hashes.mix(0, Arrays.hashCode(point)), entries.length());
  }
}
