package geodesic.spark.internal.jobs.distances;

import geodesic.internal.solve.Endpoint;
import geodesic.spark.internal.jobs.table.PointSet;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The sources or the targets that a JVM holds at once, with a cache of the indexes built on them.
 */
final class PointBlock implements Serializable {
  /** With its indexes, a block takes about this many times the heap of its points. */
  static final double INDEXED = 2;

  private static final long serialVersionUID = 1L;

  final PointSet set;

  /** How each point enters the neighbour graph, if an earlier stage has found that. */
  final Endpoint @Nullable [] entries;

  private transient @Nullable Map<Class<?>, Object> derived;

  PointBlock(PointSet set, Endpoint @Nullable [] entries) {
    this.set = set;
    this.entries = entries;
  }

  /** The index or cache of some kind. It is made once, and shared by the tasks of a JVM. */
  synchronized <T> T derived(Class<T> kind, Supplier<T> make) {
    Map<Class<?>, Object> known = derived != null ? derived : new HashMap<>();
    derived = known;
    Object value = known.get(kind);
    if (value == null) {
      value = make.get();
      known.put(kind, value);
    }
    return kind.cast(value);
  }
}
