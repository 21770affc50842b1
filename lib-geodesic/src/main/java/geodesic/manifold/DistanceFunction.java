package geodesic.manifold;

/**
 * A set given only by the distance to it, such as a neural distance field.
 *
 * <p>The distance may be signed or approximate. Paths are found by the quadratic penalty method.
 * Operators that need the directions across the set, such as the exponential map, refuse it. Calls
 * come in batches, and from several threads at once.
 */
public interface DistanceFunction {
  /** The number of coordinates of a point. */
  int dimension();

  /** A length well below the set's radii of curvature, as in {@link Manifold#resolution}. */
  double resolution();

  /** The distance of each point from the set. */
  double[] distances(double[][] points);

  /**
   * The gradient of half the squared distance at each point, which unlike the distance is smooth on
   * the set. The default takes central differences, two distances for each coordinate.
   */
  default double[][] pulls(double[][] points) {
    int size = dimension();
    // Long enough to drown a float32 network's rounding.
    double resolutionsPerStep = 0.02;
    double step = resolutionsPerStep * resolution();
    // The probes of one call take about 16 MB.
    int numbersPerSide = 1 << 20;
    int pointsInCall = Math.max(1, numbersPerSide / size / size);
    double[][] pulls = new double[points.length][size];
    for (int first = 0; first < points.length; first += pointsInCall) {
      double[][] probes = new double[2 * size * Math.min(pointsInCall, points.length - first)][];
      for (int i = 0; i < probes.length; i++) {
        probes[i] = points[first + i / 2 / size].clone();
        probes[i][i / 2 % size] += i % 2 == 0 ? step : -step;
      }
      double[] d = distances(probes);
      for (int i = 0; i < d.length; i += 2) {
        pulls[first + i / 2 / size][i / 2 % size] =
            (d[i] * d[i] - d[i + 1] * d[i + 1]) / (4 * step);
      }
    }
    return pulls;
  }
}
