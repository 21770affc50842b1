package geodesic.internal.geometry;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The coordinates in which the work is done: centred, turned to the principal axes, and divided by
 * one common scale, since a scale for each axis would change the metric.
 *
 * @param origin the user's point at the chart's zero
 * @param axes orthonormal; fewer than the user's coordinates where some carry no variance
 * @param scale the user's length of one unit of the chart
 */
public record Chart(double[] origin, double[][] axes, double scale) implements Serializable {
  /** Dropped axes hold at most this share of the variance: 0.1% of the RMS radius. */
  private static final double NEGLIGIBLE = 1e-6;

  /** The chart that changes nothing. */
  public static Chart identity(int dimension) {
    return new Chart(new double[dimension], Matrices.identity(dimension), 1);
  }

  /** The chart in which data with this spectrum has an RMS radius of 1. */
  public static Chart of(Spectrum spectrum) {
    double[] variances = spectrum.variances();
    double total = Arrays.stream(variances).sum();
    int kept = variances.length;
    for (double lost = variances[kept - 1]; kept > 1 && lost <= NEGLIGIBLE * total; ) {
      lost += variances[--kept - 1];
    }
    return new Chart(spectrum.mean(), Arrays.copyOf(spectrum.axes(), kept), Math.sqrt(total));
  }

  /** A user's point in the chart. */
  public double[] toChart(double[] point) {
    double[] coordinates = Vectors.coordinates(axes, Vectors.minus(point, origin));
    Vectors.scale(coordinates, 1 / scale);
    return coordinates;
  }

  /** A point of the chart in the user's coordinates. */
  public double[] toUser(double[] coordinates) {
    double[] point = origin.clone();
    Vectors.addRows(point, scale, coordinates, axes);
    return point;
  }
}
