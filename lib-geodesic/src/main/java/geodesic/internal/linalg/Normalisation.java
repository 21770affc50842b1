package geodesic.internal.linalg;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The coordinates in which the work is done: centred, turned to the principal axes, and divided by
 * one common scale, since a scale for each axis would change the metric.
 */
public final class Normalisation implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Dropped axes hold at most this share of the variance: 0.1% of the RMS radius. */
  private static final double NEGLIGIBLE = 1e-6;

  /** Further out than this, in normalised coordinates, float arithmetic would overflow. */
  public static final double HORIZON = 1e12;

  private final double[] origin;
  private final double scale;

  /** Null where the axes are the user's own, whose matrix would not fit a large mesh. */
  private final double @Nullable [][] axes;

  /** A normalisation by its parts. Null axes stand for the user's own. */
  public Normalisation(double[] origin, double @Nullable [][] axes, double scale) {
    this.origin = origin;
    this.axes = axes;
    this.scale = scale;
  }

  /** The normalisation that changes nothing. */
  public static Normalisation identity(int dimension) {
    return new Normalisation(new double[dimension], null, 1);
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

  /** The user's point whose normalised coordinates are zero. */
  public double[] origin() {
    return origin;
  }

  /** Orthonormal rows; fewer than the user's coordinates where some carry no variance. */
  public double[][] axes() {
    return axes == null ? Matrices.identity(origin.length) : axes;
  }

  /** The user's length of one normalised unit. */
  public double scale() {
    return scale;
  }

  /** The number of normalised coordinates. */
  public int dimension() {
    return axes == null ? origin.length : axes.length;
  }

  /** The components of a user's vector along the axes. They are not scaled. */
  public double[] components(double[] vector) {
    return axes == null ? vector.clone() : Vectors.coordinates(axes, vector);
  }

  /** Adds to a user's vector a multiple of the one that has these components along the axes. */
  public void addComponents(double[] vector, double factor, double[] components) {
    if (axes == null) {
      Vectors.add(vector, factor, components);
    } else {
      Vectors.addRows(vector, factor, components, axes);
    }
  }

  /** A user's point in normalised coordinates. */
  public double[] normalise(double[] point) {
    double[] coordinates = components(Vectors.minus(point, origin));
    Vectors.scale(coordinates, 1 / scale);
    return coordinates;
  }

  /** The user's point that has these normalised coordinates. */
  public double[] toUser(double[] coordinates) {
    double[] point = origin.clone();
    addComponents(point, scale, coordinates);
    return point;
  }
}
