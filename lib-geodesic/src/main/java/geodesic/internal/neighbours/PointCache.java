package geodesic.internal.neighbours;

import geodesic.internal.linalg.Hashes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;

/**
 * A cache of values by point. A point may take one of a few slots that follow from its hash, and
 * displaces the first if all are taken. Safe for many threads.
 */
public final class PointCache<T> {
  /**
   * The slots that are probed for a point. With only one, about half the points of a table that
   * nearly fills the cache would be displaced.
   */
  private static final int PROBES = 16;

  private record Cached<T>(int hash, double[] point, T value) {}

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
      int hash = Arrays.hashCode(points[i]);
      Cached<T> entry = entries.get(slot(hash));
      if (entry != null && entry.hash == hash && Arrays.equals(entry.point, points[i])) {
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
        int hash = Arrays.hashCode(points[i]);
        entries.lazySet(slot(hash), new Cached<>(hash, points[i].clone(), found[n]));
      }
    }
    return values;
  }

  /** The slot that has this hash, or else a free one, or else the first. */
  private int slot(int hash) {
    int first = Math.floorMod(Hashes.mix(0, hash), entries.length());
    for (int probe = 0; probe < PROBES; probe++) {
      int slot = (first + probe) % entries.length();
      Cached<T> entry = entries.get(slot);
      if (entry == null || entry.hash == hash) {
        return slot;
      }
    }
    return first;
  }
}
