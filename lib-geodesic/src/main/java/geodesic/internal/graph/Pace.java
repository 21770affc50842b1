package geodesic.internal.graph;

import java.util.Collections;
import java.util.List;

/**
 * How a {@link Walk} is advanced to its two scales, which lie at 64 and 256 steps. The first scale
 * tells small clusters apart.
 */
public enum Pace {
  /** One product with the walk's matrix for each step, as models of format 2 have it. */
  STEPS,

  /**
   * Chebyshev polynomials in that matrix stand for many steps each, as in super-time-stepping
   * (Alexiades, Amiez and Gremaud, 1996). That takes about a quarter of the products.
   */
  LEAPS;

  private static final int[] STEPS_OF_SCALE = {64, 192};

  /**
   * A leap damps the sketch's high frequencies about tenfold. After five they no longer disturb the
   * differences between neighbours, and three more approximate the second scale.
   */
  private static final int[] LEAPS_OF_SCALE = {5, 3};

  /** The degree of a leap's polynomial, for each scale. */
  private static final int[] DEGREES = {6, 12};

  /** Up to so many points, the exact steps take only a second or two. */
  private static final int MOST_POINTS_FOR_STEPS = 25_000;

  /** The pace for a graph whose costs are stored. */
  public static Pace of(int points) {
    return points <= MOST_POINTS_FOR_STEPS ? STEPS : LEAPS;
  }

  /**
   * The polynomials that advance the walk to a scale from the one before, each given by its roots.
   */
  List<float[]> leaps(int scale) {
    if (this == STEPS) {
      return Collections.nCopies(STEPS_OF_SCALE[scale], new float[] {0});
    }
    double steps = (double) STEPS_OF_SCALE[scale] / LEAPS_OF_SCALE[scale];
    // A polynomial's slope at 1 is the number of steps that it stands for. Bisection finds it.
    double low = 0;
    double high = 1;
    for (int round = 0; round < Float.SIZE; round++) {
      double top = (low + high) / 2;
      if (slopeAtOne(roots(DEGREES[scale], top)) < steps) {
        low = top;
      } else {
        high = top;
      }
    }
    return Collections.nCopies(LEAPS_OF_SCALE[scale], roots(DEGREES[scale], low));
  }

  /**
   * The Chebyshev nodes between the walk's lowest possible eigenvalue and an upper bound. They are
   * in falling order, so that the last factors damp the rounding errors of the first.
   */
  private static float[] roots(int degree, double top) {
    double bottom = 2 * Walk.LAZINESS - 1;
    float[] roots = new float[degree];
    for (int n = 0; n < degree; n++) {
      double node = StrictMath.cos(Math.PI * (n + 0.5) / degree);
      roots[n] = (float) (bottom + (top - bottom) * (1 + node) / 2);
    }
    return roots;
  }

  private static double slopeAtOne(float[] roots) {
    double slope = 0;
    for (float root : roots) {
      slope += 1 / (1.0 - root);
    }
    return slope;
  }
}
