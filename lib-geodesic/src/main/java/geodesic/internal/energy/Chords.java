package geodesic.internal.energy;

import geodesic.metric.Metric;
import java.util.Arrays;

/**
 * The lengths of a path's chords under a metric. Each comes from the mean of W in both directions,
 * which cancels the third-order term of a divergence.
 *
 * @param reached for each node, the length before it
 * @param sum the sum of W over the segments
 * @param arcExcess how much longer the arcs are than their chords, if that was asked for
 */
public record Chords(double[] reached, double sum, double arcExcess) {
  /** Measures points in the user's coordinates, and holds few of their images at once. */
  public static Chords of(Metric metric, double[][] points, boolean withArcs) {
    boolean plain = metric.equals(Metric.euclidean());
    double[] reached = new double[points.length];
    double sum = 0;
    double excess = 0;
    double[][] images = plain ? points : metric.decode(new double[][] {points[0]});
    double[] last = images[0];
    double[] beforeLast = last;
    int room = Math.max(1, PathEnergy.MOST_NUMBERS / Math.max(1, last.length));
    int first = 0;
    for (int k = 1; k < points.length; k++) {
      if (k - first == images.length) {
        first = k;
        images = metric.decode(Arrays.copyOfRange(points, k, Math.min(points.length, k + room)));
      }
      double[] image = images[k - first];
      double there = metric.squaredDistance(last, image);
      sum += there;
      reached[k] =
          reached[k - 1] + root(there, plain ? there : metric.squaredDistance(image, last));
      if (withArcs && k > 1) {
        // To leading order and under any metric, skipping a node shortens the path by six times the
        // amount by which an arc there exceeds its chord.
        double past = metric.squaredDistance(beforeLast, image);
        double skip = root(past, plain ? past : metric.squaredDistance(image, beforeLast));
        // The outer halves of the first and last segments have no node of their own.
        double weight = 1 + (k == 2 ? 0.5 : 0) + (k + 1 == points.length ? 0.5 : 0);
        excess += weight * (reached[k] - reached[k - 2] - skip) / 6;
      }
      beforeLast = last;
      last = image;
    }
    return new Chords(reached, sum, excess);
  }

  private static double root(double there, double back) {
    return Math.sqrt(Math.max(0, (there + back) / 2));
  }

  /** The sum of the chords. */
  public double length() {
    return reached[reached.length - 1];
  }

  /** The ratio of the longest chord to the shortest. */
  public double unevenness() {
    double longest = 0;
    double shortest = Double.POSITIVE_INFINITY;
    for (int k = 1; k < reached.length; k++) {
      longest = Math.max(longest, reached[k] - reached[k - 1]);
      shortest = Math.min(shortest, reached[k] - reached[k - 1]);
    }
    return longest == 0 ? 1 : longest / shortest;
  }
}
