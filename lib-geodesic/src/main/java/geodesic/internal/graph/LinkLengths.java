package geodesic.internal.graph;

import geodesic.BadInputException;
import geodesic.internal.energy.GuardedMetric;
import geodesic.metric.Metric;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;

/** Measures links under a metric, and holds only a bounded number of decoded points at once. */
final class LinkLengths {
  /** The decoded numbers that are held at once: 64 MB. */
  private static final int MOST_NUMBERS = 1 << 23;

  /** Even huge images are decoded so many at a time, so that links share their ends. */
  private static final int FEWEST_POINTS = 16;

  /** The points in a call if the first one failed, and so did not show the size of an image. */
  private static final int POINTS_OF_UNKNOWN_SIZE = 256;

  private LinkLengths() {}

  /**
   * Each link's length, from the mean of W in both directions; NaN where the metric is not finite.
   * Few points are decoded twice if the links go through the data one region at a time.
   *
   * @param points gives the point with an index, in the user's coordinates
   */
  static double[] of(Metric metric, IntFunction<double[]> points, int[] from, int[] to) {
    int size = metric.decode(new double[][] {points.apply(from[0])})[0].length;
    int room = Math.max(FEWEST_POINTS, size > 1 ? MOST_NUMBERS / size : POINTS_OF_UNKNOWN_SIZE);
    double[] lengths = new double[from.length];
    int end = 0;
    while (end < from.length) {
      // Takes links until their distinct ends fill a batch.
      int first = end;
      Map<Integer, Integer> slots = new LinkedHashMap<>();
      while (end < from.length && slots.size() < room) {
        slots.putIfAbsent(from[end], slots.size());
        slots.putIfAbsent(to[end], slots.size());
        end++;
      }
      double[][] images =
          metric.decode(slots.keySet().stream().map(points::apply).toArray(double[][]::new));
      for (int i = first; i < end; i++) {
        double[] a = images[Objects.requireNonNull(slots.get(from[i]))];
        double[] b = images[Objects.requireNonNull(slots.get(to[i]))];
        double squares = metric.squaredDistance(a, b) + metric.squaredDistance(b, a);
        lengths[i] = Math.sqrt(Math.max(0, squares / 2));
      }
    }
    return lengths;
  }

  /**
   * The longest finite length. It is never 0, so one can divide by it.
   *
   * @throws BadInputException if there is none
   */
  static double longest(double[] lengths, Metric metric) {
    double longest =
        Arrays.stream(lengths)
            .filter(Double::isFinite)
            .max()
            .orElseThrow(
                () ->
                    new BadInputException(
                        "The metric is not finite anywhere on the data"
                            + GuardedMetric.cause(metric)
                            + "."));
    return Math.max(Double.MIN_NORMAL, longest);
  }
}
