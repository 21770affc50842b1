package geodesic.internal.linalg;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;

/**
 * The map from a user's points to the scaled points that a model was trained on. Unlike a {@link
 * Normalisation} it changes distances. It is applied where points enter the solvers and the jobs,
 * and undone where they leave, so that all code in between knows only scaled points.
 */
public final class Scaling implements Serializable {
  /** The scaling that changes nothing. */
  public static final Scaling NONE = new Scaling(Kind.NONE, new double[0], true);

  private static final long serialVersionUID = 1L;
  private static final String NOT_FINITE = "is not finite";

  /** The values of the option that chooses a scaling. */
  public enum Kind {
    NONE,
    UNIT,
    COLUMNS;

    /** The name in options and in a model's files. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Kind kind;
  private final double[] divisors;
  private final boolean isReversible;

  /**
   * A scaling by its parts.
   *
   * @param divisors one for each column under {@link Kind#COLUMNS}, and else none
   * @param isReversible whether {@link #restore} gives the training points back. Under {@link
   *     Kind#UNIT} it does so only if they had length 1 already.
   */
  public Scaling(Kind kind, double[] divisors, boolean isReversible) {
    this.kind = kind;
    this.divisors = divisors;
    this.isReversible = isReversible;
  }

  public Kind kind() {
    return kind;
  }

  public double[] divisors() {
    return divisors;
  }

  public boolean isReversible() {
    return isReversible;
  }

  public boolean isNone() {
    return kind == Kind.NONE;
  }

  /** A user's point, scaled. A zero vector has no direction, so under unit it becomes NaN. */
  public double[] apply(double[] point) {
    return applyAt(point, point);
  }

  /** Users' points, scaled. */
  public double[][] apply(double[][] points) {
    return isNone() ? points : Arrays.stream(points).map(this::apply).toArray(double[][]::new);
  }

  /** A velocity at a user's point, scaled as that point is. */
  public double[] applyAt(double[] point, double[] velocity) {
    if (isNone()) {
      return velocity;
    }
    double length = kind == Kind.UNIT ? length(point) : Double.NaN;
    double[] scaled = new double[velocity.length];
    for (int f = 0; f < scaled.length; f++) {
      scaled[f] = velocity[f] / (kind == Kind.UNIT ? length : divisors[f]);
    }
    return scaled;
  }

  /**
   * A scaled point in the user's units. Under unit its length is lost, and it is put on the unit
   * sphere. An empty result stays empty.
   */
  public double[] restore(double[] scaled) {
    if (kind != Kind.UNIT) {
      return restoreAt(scaled, scaled);
    }
    return length(scaled) > 0 ? apply(scaled) : scaled;
  }

  /** Scaled points in the user's units. */
  public double[][] restore(double[][] scaled) {
    return isNone() ? scaled : Arrays.stream(scaled).map(this::restore).toArray(double[][]::new);
  }

  /** A scaled velocity as one at a user's point: the inverse of {@link #applyAt}. */
  public double[] restoreAt(double[] point, double[] scaled) {
    if (isNone()) {
      return scaled;
    }
    double length = kind == Kind.UNIT ? length(point) : Double.NaN;
    double[] velocity = new double[scaled.length];
    for (int f = 0; f < velocity.length; f++) {
      velocity[f] = scaled[f] * (kind == Kind.UNIT ? length : divisors[f]);
    }
    return velocity;
  }

  /**
   * A user's point as results show it. That is what {@link #restore} would give back, without its
   * rounding.
   */
  public double[] shown(double[] point) {
    return kind == Kind.UNIT ? apply(point) : point.clone();
  }

  /** A vector's length, even where the squares of its coordinates overflow or vanish. */
  public static double length(double[] vector) {
    double largest = Vectors.maxNorm(vector);
    if (largest == 0) {
      return 0;
    }
    // Dividing by a power of two is exact.
    double unit = Math.scalb(1.0, Math.getExponent(largest));
    double sum = 0;
    for (double value : vector) {
      sum += (value / unit) * (value / unit);
    }
    return unit * Math.sqrt(sum);
  }

  /**
   * Adds to a message about a point that is not finite the other cause that scaling makes possible.
   */
  public String explain(String message) {
    return kind == Kind.UNIT && message.endsWith(NOT_FINITE) && !message.contains("velocity")
        ? message + ", or is a zero vector, which --scale unit cannot scale"
        : message;
  }

  /**
   * Checks that a decoder can be given points in the user's units.
   *
   * @throws BadInputException if the scaling has dropped their lengths
   */
  public void requireReversible() {
    if (!isReversible) {
      throw new BadInputException(
          "--scale unit drops the points' lengths, and a decoder or a metric other than euclidean"
              + " and diffusion needs them. Train without it, or on points of length 1.");
    }
  }
}
