package geodesic.internal.solve;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/**
 * Finds the targets that are nearest to a source over the neighbour graph. The search ends as soon
 * as no further target can be nearer. Safe for many threads.
 */
public final class NearestTargets {
  private static final Comparator<Found> ORDER =
      Comparator.comparingDouble(Found::distance).thenComparingInt(Found::target);

  private final GraphRouter router;
  private final Endpoint[] targets;

  /** For each sample, in compressed rows, the targets that are linked to it. */
  private final int[] starts;

  private final int[] linked;
  private final double[] weights;

  /** A target by its index, and the distance of {@link GraphRouter#route} to it. */
  public record Found(int target, double distance) {}

  public NearestTargets(GraphRouter router, Endpoint[] targets) {
    this.router = router;
    this.targets = targets;
    starts = new int[router.graph().links().size() + 1];
    for (Endpoint target : targets) {
      for (int sample : target.samples()) {
        starts[sample + 1]++;
      }
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] next = starts.clone();
    linked = new int[starts[starts.length - 1]];
    weights = new double[linked.length];
    for (int target = 0; target < targets.length; target++) {
      int[] samples = targets[target].samples();
      for (int n = 0; n < samples.length; n++) {
        int slot = next[samples[n]]++;
        weights[slot] = targets[target].weights()[n];
        linked[slot] = target;
      }
    }
  }

  /** So many targets on the data, or all of them, nearest first. */
  public List<Found> nearest(Endpoint source, int count) {
    return nearest(source, count, Double.POSITIVE_INFINITY);
  }

  /** The same, among the targets within some distance. */
  public List<Found> nearest(Endpoint source, int count, double radius) {
    Best best = new Best(count, radius);
    if (!source.isSample()) {
      for (int sample : source.samples()) {
        for (int at = starts[sample]; at < starts[sample + 1]; at++) {
          best.offer(linked[at], router.directAtSharedSample(source, targets[linked[at]]));
        }
      }
    }
    return router
        .graph()
        .search(
            search -> {
              search.start(source.samples(), source.weights());
              while (search.open() > 0 && search.frontier() <= best.bound) {
                double distance = search.frontier();
                int sample = search.step();
                for (int at = starts[sample]; at < starts[sample + 1]; at++) {
                  best.offer(linked[at], distance + weights[at]);
                }
              }
              return List.copyOf(best.sorted);
            });
  }

  /** The nearest targets so far, each once. */
  private static final class Best {
    private final int count;
    private final TreeSet<Found> sorted = new TreeSet<>(ORDER);
    private final Map<Integer, Found> byTarget = new HashMap<>();
    private double bound;

    Best(int count, double radius) {
      // Two ends that have no link are offered at an infinite distance.
      bound = Math.min(radius, Double.MAX_VALUE);
      this.count = count;
    }

    void offer(int target, double distance) {
      if (distance > bound) {
        return;
      }
      Found known = byTarget.get(target);
      if (known != null && known.distance <= distance) {
        return;
      }
      if (known != null) {
        sorted.remove(known);
      }
      Found found = new Found(target, distance);
      byTarget.put(target, found);
      sorted.add(found);
      if (sorted.size() > count) {
        byTarget.remove(sorted.last().target);
        sorted.pollLast();
      }
      bound = sorted.size() == count ? sorted.last().distance : bound;
    }
  }
}
