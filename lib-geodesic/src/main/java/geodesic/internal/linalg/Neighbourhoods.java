package geodesic.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How close together points lie, measured in doubles at some of them.
 *
 * @param nearest the median distance from a point to its nearest neighbour
 * @param tenth the median distance to the tenth-nearest
 * @param blurred the share of the points whose neighbourhood float32 cannot resolve
 */
public record Neighbourhoods(double nearest, double tenth, double blurred) {
  private static final int PROBES = 100;
  private static final int NEIGHBOURS = 10;

  /** A distance is blurred if rounding changes it by more than this share. */
  private static final double BLUR = 0.1;

  /**
   * A path's nodes are rounded to one unit in the last place (ulp). That lengthens the path
   * noticeably, unless the tenth neighbour is at least so many ulps away.
   */
  private static final double FEWEST_ULPS = 20;

  /** Measures distinct points in random order. It is quickest if their axes fall in variance. */
  static Neighbourhoods of(double[][] points) {
    Neighbourhoods[] probes =
        IntStream.range(0, Math.min(PROBES, points.length))
            .parallel()
            .mapToObj(i -> at(points, i))
            .toArray(Neighbourhoods[]::new);
    return new Neighbourhoods(
        Scalars.quantile(Arrays.stream(probes).mapToDouble(one -> one.nearest).toArray(), 0.5),
        Scalars.quantile(Arrays.stream(probes).mapToDouble(one -> one.tenth).toArray(), 0.5),
        Arrays.stream(probes).mapToDouble(one -> one.blurred).average().orElseThrow());
  }

  private static Neighbourhoods at(double[][] points, int probe) {
    double[] point = points[probe];
    double[] least = new double[Math.min(NEIGHBOURS, points.length - 1)];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    int last = least.length - 1;
    double[] next = point;
    for (int i = 0; i < points.length; i++) {
      double square = 0;
      for (int f = 0; f < point.length && square < least[last]; f++) {
        square += (point[f] - points[i][f]) * (point[f] - points[i][f]);
      }
      if (i != probe && square < least[last]) {
        next = square < least[0] ? points[i] : next;
        least[last] = square;
        Arrays.sort(least);
      }
    }
    double exact = Math.sqrt(least[0]);
    double error = Math.abs(Vectors.distance(rounded(point), rounded(next)) - exact);
    double tenth = Math.sqrt(least[last]);
    boolean isSharp =
        error < BLUR * exact && tenth > FEWEST_ULPS * Math.ulp((float) Vectors.maxNorm(point));
    return new Neighbourhoods(exact, tenth, isSharp ? 0 : 1);
  }

  private static double[] rounded(double[] point) {
    return Arrays.stream(point).map(value -> (float) value).toArray();
  }
}
