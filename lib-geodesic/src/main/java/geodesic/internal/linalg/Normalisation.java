package geodesic.internal.linalg;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The coordinates in which the work is done: centred, rotated to the principal axes, and divided by
 * one common scale, since a scale for each axis would change the metric.
 */
public final class Normalisation implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * Points whose usual distance from their nearest neighbour is below this are {@linkplain #isFine
   * finely spaced}.
   */
  public static final double COARSE_SPACING = 1e-3;

  /**
   * Positions within this share of the spacing count as equal. That is still far above the rounding
   * of a rotation in float32.
   */
  private static final double TOLERANCE = 0.01;

  /** Further out than this, in normalised coordinates, float arithmetic would overflow. */
  public static final double HORIZON = 1e12;

  private final double[] origin;
  private final double scale;

  /** Null where the axes are those of the reflections, or else the user's own. */
  private final double @Nullable [][] axes;

  /** Reflections stand for the axes if the points have too many coordinates for a square matrix. */
  private final @Nullable Reflections reflections;

  private final double spacing;

  /** A normalisation by its parts. Null axes stand for the user's own. */
  public Normalisation(double[] origin, double @Nullable [][] axes, double scale) {
    this(origin, axes, null, scale, COARSE_SPACING);
  }

  private Normalisation(
      double[] origin,
      double @Nullable [][] axes,
      @Nullable Reflections reflections,
      double scale,
      double spacing) {
    this.origin = origin;
    this.axes = axes;
    this.reflections = reflections;
    this.scale = scale;
    this.spacing = spacing;
  }

  /** The normalisation that changes nothing. */
  public static Normalisation identity(int dimension) {
    return new Normalisation(new double[dimension], null, 1);
  }

  /** A normalisation that rotates by reflections, and so keeps all axes. */
  public static Normalisation reflecting(double[] origin, Reflections reflections, double scale) {
    return new Normalisation(origin, null, reflections, scale, COARSE_SPACING);
  }

  /** This normalisation with only its first so many axes. */
  Normalisation leading(int count) {
    double[][] first = reflections != null ? reflections.axes(count) : Arrays.copyOf(axes(), count);
    return new Normalisation(origin, first, null, scale, spacing);
  }

  /**
   * This normalisation for points whose nearest neighbour is usually so far away, in normalised
   * coordinates.
   */
  public Normalisation withSpacing(double usual) {
    return new Normalisation(origin, axes, reflections, scale, Math.min(usual, COARSE_SPACING));
  }

  /**
   * The usual distance to the nearest neighbour, or {@link #COARSE_SPACING} if it is greater or not
   * known.
   */
  public double spacing() {
    return spacing;
  }

  /**
   * Whether neighbours are very close compared with the size of the data, as happens when one
   * column has a far wider range than the others. A rotation in float32 would blur them.
   */
  public boolean isFine() {
    return spacing < COARSE_SPACING;
  }

  /** Positions this close in normalised coordinates differ only by rounding. */
  public float tolerance() {
    return (float) (TOLERANCE * spacing);
  }

  public @Nullable Reflections reflections() {
    return reflections;
  }

  /** The user's point whose normalised coordinates are zero. */
  public double[] origin() {
    return origin;
  }

  /** Orthonormal rows; fewer than the user's coordinates where some carry no variance. */
  public double[][] axes() {
    if (reflections != null) {
      return reflections.axes(origin.length);
    }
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
    if (reflections != null) {
      return reflections.apply(vector);
    }
    return axes == null ? vector.clone() : Vectors.coordinates(axes, vector);
  }

  /** Adds to a user's vector a multiple of the one that has these components along the axes. */
  public void addComponents(double[] vector, double factor, double[] components) {
    if (axes == null) {
      Vectors.add(
          vector, factor, reflections == null ? components : reflections.invert(components));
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
