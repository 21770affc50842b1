package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Scalars;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Takes the zigzag out of routes. They are longer than geodesics by a share that depends on little
 * but their length, so a sample of solved pairs gives the factor at each length.
 */
record Correction(double[] lengths, double[] factors) implements Serializable {
  static final Correction NONE = new Correction(new double[] {1}, new double[] {1});

  private static final int PAIRS_PER_KNOT = 100;

  /** Fits to pairs of a route's length and the solved distance, both positive. */
  static Correction fit(List<double[]> pairs) {
    if (pairs.isEmpty()) {
      return NONE;
    }
    List<double[]> sorted =
        pairs.stream().sorted(Comparator.comparingDouble(pair -> pair[0])).toList();
    int knots = Math.max(1, sorted.size() / PAIRS_PER_KNOT);
    Correction fitted = new Correction(new double[knots], new double[knots]);
    for (int n = 0; n < knots; n++) {
      List<double[]> bin =
          sorted.subList(n * sorted.size() / knots, (n + 1) * sorted.size() / knots);
      fitted.lengths[n] = bin.get(bin.size() / 2)[0];
      fitted.factors[n] =
          Scalars.quantile(bin.stream().mapToDouble(pair -> pair[1] / pair[0]).toArray(), 0.5);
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
