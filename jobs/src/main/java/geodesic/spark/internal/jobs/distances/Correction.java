package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Scalars;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Turns the lengths of routes into estimates of geodesic distances. A route over a graph zigzags,
 * and is too long by a factor that depends mostly on its length. That factor is a piecewise linear
 * function, through the median ratios of a sample of solved pairs.
 *
 * @param lengths the knots, in increasing order
 */
record Correction(double[] lengths, double[] factors) implements Serializable {
  static final Correction NONE = new Correction(new double[] {1}, new double[] {1});

  private static final int PAIRS_PER_KNOT = 100;

  /** A pair's estimate, and its solved distance. */
  record Solved(double estimate, double distance) implements Serializable {}

  /** Fits the factors to uncorrected estimates, which must be positive. */
  static Correction fit(List<Solved> pairs) {
    if (pairs.isEmpty()) {
      return NONE;
    }
    List<Solved> sorted =
        pairs.stream().sorted(Comparator.comparingDouble(Solved::estimate)).toList();
    int knots = Math.max(1, sorted.size() / PAIRS_PER_KNOT);
    Correction fitted = new Correction(new double[knots], new double[knots]);
    for (int n = 0; n < knots; n++) {
      List<Solved> bin = sorted.subList(n * sorted.size() / knots, (n + 1) * sorted.size() / knots);
      fitted.lengths[n] = bin.get(bin.size() / 2).estimate;
      fitted.factors[n] =
          Scalars.quantile(
              bin.stream().mapToDouble(pair -> pair.distance / pair.estimate).toArray(), 0.5);
    }
    return fitted;
  }

  /** Whether it changes no length. */
  boolean isNone() {
    return Arrays.stream(factors).allMatch(factor -> factor == 1);
  }

  double apply(double length) {
    int above = 0;
    while (above < lengths.length && lengths[above] < length) {
      above++;
    }
    if (above == 0 || above == lengths.length) {
      return length * factors[Math.max(0, above - 1)];
    }
    double share = (length - lengths[above - 1]) / (lengths[above] - lengths[above - 1]);
    return length * (factors[above - 1] + share * (factors[above] - factors[above - 1]));
  }
}
