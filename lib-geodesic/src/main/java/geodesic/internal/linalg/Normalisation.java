package geodesic.internal.linalg;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The coordinates in which the work is done: centred, turned to the principal axes, and divided by
 * one common scale, since a scale for each axis would change the metric.
 *
 * @param origin the user's point at the normalisation's zero
 * @param axes orthonormal; fewer than the user's coordinates where some carry no variance
 * @param scale the user's length of one unit of normalised coordinates
 */
public record Normalisation(double[] origin, double[][] axes, double scale)
    implements Serializable {
  /** Dropped axes hold at most this share of the variance: 0.1% of the RMS radius. */
  private static final double NEGLIGIBLE = 1e-6;

  /** The normalisation that changes nothing. */
  public static Normalisation identity(int dimension) {
    return new Normalisation(new double[dimension], Matrices.identity(dimension), 1);
  }

  /** The normalisation in which data with this spectrum has an RMS radius of 1. */
  public static Normalisation of(Spectrum spectrum) {
    double[] variances = spectrum.variances();
    double total = Arrays.stream(variances).sum();
    int kept = variances.length;
    for (double lost = variances[kept - 1]; kept > 1 && lost <= NEGLIGIBLE * total; ) {
      lost += variances[--kept - 1];
    }
    return new Normalisation(
        spectrum.mean(), Arrays.copyOf(spectrum.axes(), kept), Math.sqrt(total));
  }

  /** A user's point in normalised coordinates. */
  public double[] normalise(double[] point) {
    double[] coordinates = Vectors.coordinates(axes, Vectors.minus(point, origin));
    Vectors.scale(coordinates, 1 / scale);
    return coordinates;
  }

  /** A point of normalised coordinates in the user's coordinates. */
  public double[] toUser(double[] coordinates) {
    double[] point = origin.clone();
    Vectors.addRows(point, scale, coordinates, axes);
    return point;
  }
}
