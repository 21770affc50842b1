package geodesic.internal.graph;

import java.util.Collections;
import java.util.List;

/**
 * How a {@link Walk} reaches its scales, which lie at 64 and 256 steps. The first tells small
 * clusters apart.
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
   * A leap damps the sketch's rough part about tenfold. Five leave too little of it to disturb the
   * differences between neighbours, and three more give the second scale its shape.
   */
  private static final int[] LEAPS_OF_SCALE = {5, 3};

  private static final int[] DEGREES = {6, 12};

  /** Up to so many points, the true steps take a second or two. */
  private static final int MOST_POINTS_FOR_STEPS = 25_000;

  /** The pace for a graph whose costs are stored. */
  public static Pace of(int points) {
    return points <= MOST_POINTS_FOR_STEPS ? STEPS : LEAPS;
  }

  /** The roots of each polynomial that leads on to a scale from the one before. */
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
   * The Chebyshev nodes between the walk's lowest possible eigenvalue and some top. They fall, so
   * that the last factors damp the rounding errors of the first.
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
