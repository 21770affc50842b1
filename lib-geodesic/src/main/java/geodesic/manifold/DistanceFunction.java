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
    // Over a shorter step, a float32 network's rounding would dominate the difference.
    double resolutionsPerStep = 0.02;
    double step = resolutionsPerStep * resolution();
    // The probes of one call take about 16 MB.
    int numbersPerSide = 1 << 20;
    int pointsInCall = Math.max(1, numbersPerSide / size / size);
    double[][] pulls = new double[points.length][size];
    for (int first = 0; first < points.length; first += pointsInCall) {
      double[][] probes = new double[2 * size * Math.min(pointsInCall, points.length - first)][];
      // The probes come in pairs, one for each coordinate of each point in turn.
      for (int pair = 0; 2 * pair < probes.length; pair++) {
        double[] point = points[first + pair / size];
        probes[2 * pair] = point.clone();
        probes[2 * pair + 1] = point.clone();
        probes[2 * pair][pair % size] += step;
        probes[2 * pair + 1][pair % size] -= step;
      }
      double[] d = distances(probes);
      for (int pair = 0; 2 * pair < d.length; pair++) {
        double ahead = d[2 * pair];
        double behind = d[2 * pair + 1];
        pulls[first + pair / size][pair % size] = (ahead * ahead - behind * behind) / (4 * step);
      }
    }
    return pulls;
  }
}
