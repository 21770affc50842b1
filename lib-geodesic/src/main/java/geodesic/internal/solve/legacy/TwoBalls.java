package geodesic.internal.solve.legacy;

import geodesic.internal.network.Floats;

/** The projection onto the intersection of two balls, in closed form. */
final class TwoBalls {
  private TwoBalls() {}

  /**
   * Writes the point of both balls that is nearest to a given one. Where the balls do not meet, it
   * is the point of the first that is nearest to the second.
   *
   * @param apart the distance between the centres a and b
   */
  static void nearest(
      float[] point, float[] a, float radiusA, float[] b, float radiusB, float apart, float[] out) {
    if (apart >= radiusA + radiusB) {
      float share = apart > 0 ? radiusA / apart : 0;
      Floats.combine(out, 1 - share, a, share, b);
      return;
    }
    double toA = Floats.squaredDistance(point, a);
    double toB = Floats.squaredDistance(point, b);
    double between = (double) apart * apart;
    double squareA = (double) radiusA * radiusA;
    double squareB = (double) radiusB * radiusB;
    // The nearest point of one ball will do, if it lies in the other.
    double keptA = toA <= squareA ? 1 : Math.sqrt(squareA / toA);
    if (squareOnTheWay(keptA, toA, between, toB) <= squareB || apart + radiusA <= radiusB) {
      Floats.combine(out, (float) keptA, point, (float) (1 - keptA), a);
      return;
    }
    double keptB = toB <= squareB ? 1 : Math.sqrt(squareB / toB);
    if (squareOnTheWay(keptB, toB, between, toA) <= squareA || apart + radiusB <= radiusA) {
      Floats.combine(out, (float) keptB, point, (float) (1 - keptB), b);
      return;
    }
    // Otherwise it lies on the circle in which the spheres meet. Places on the axis run from 0 at a
    // to 1 at b.
    double circle = (squareA - squareB + between) / (2 * between);
    double foot = (toA - toB + between) / (2 * between);
    double offAxis = toA - foot * foot * between;
    double rim = Math.max(0, squareA - circle * circle * between);
    double kept = offAxis > rim ? Math.sqrt(rim / offAxis) : 1;
    double ofB = circle - kept * foot;
    Floats.combine(out, (float) kept, point, (float) (1 - kept - ofB), a, (float) ofB, b);
  }

  /**
   * Stewart's theorem: the squared distance from a third point to the place at a share of a way.
   *
   * @param way the way's squared length
   * @param toStart the squared distance from the third point to the way's start
   */
  private static double squareOnTheWay(double share, double way, double toStart, double toEnd) {
    return (1 - share) * toStart + share * toEnd - share * (1 - share) * way;
  }
}
