package geodesic.internal.neighbours;

import geodesic.internal.linalg.Scalars;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tells a point's near-copies from its other neighbours. They are the few points before a wide gap
 * in its sorted distances, so the rule needs no unit. The gap is found in a histogram of the
 * logarithms, which takes no sorting. It belongs to one thread.
 */
final class NearCopies {
  /**
   * A squared distance's bin is its float's exponent and first mantissa bit. So a distance doubles
   * every four bins.
   */
  private static final int DROPPED_BITS = 22;

  private static final int BINS = 1 << (Integer.SIZE - 1 - DROPPED_BITS);

  /**
   * A gap has so many empty bins. The next point is then more than four times as far away as the
   * last copy.
   */
  private static final int EMPTY_BINS = 8;

  /**
   * A single close point often occurs by chance, so the gap after it must be wider: a factor of
   * about fifteen.
   */
  private static final int EMPTY_BINS_AFTER_ONE = 15;

  /** A group with more points, or with a larger share of them all, is a cluster. */
  private static final int LARGEST_GROUP = 256;

  private static final double LARGEST_SHARE = 0.02;

  private final int[] counts = new int[BINS];
  private final int largestGroup;

  /** The rule for a set of so many points. */
  NearCopies(long points) {
    largestGroup = (int) Scalars.clamp(LARGEST_SHARE * (double) points, 1, LARGEST_GROUP);
  }

  /**
   * A gap in a point's squared distances.
   *
   * @param inside those of its near-copies are below this
   * @param outside no other is below this
   */
  record Gap(float inside, float outside) {
    /** Whether one of some further squared distances lies in it. */
    boolean holdsAny(float[] squares) {
      for (float square : squares) {
        if (square >= inside && square < outside) {
          return true;
        }
      }
      return false;
    }
  }

  /**
   * The furthest gap in a point's squared distances to some points, which include itself; null if
   * there is none.
   */
  @Nullable Gap gap(float[] squares) {
    Arrays.fill(counts, 0);
    for (float square : squares) {
      counts[bin(square)]++;
    }
    // The point's distance from itself does not count.
    counts[0]--;
    Gap gap = null;
    int last = 0;
    int before = 0;
    for (int bin = 0; bin < BINS && before < largestGroup; bin++) {
      if (counts[bin] > 0) {
        int needed = before == 1 ? EMPTY_BINS_AFTER_ONE : EMPTY_BINS;
        if (before > 0 && bin - last > needed) {
          gap = new Gap(lowest(last + 1), lowest(last + 1 + needed));
        }
        before += counts[bin];
        last = bin;
      }
    }
    return gap;
  }

  private static float lowest(int bin) {
    return Float.intBitsToFloat(bin << DROPPED_BITS);
  }

  private static int bin(float square) {
    return Float.floatToRawIntBits(square) >>> DROPPED_BITS;
  }
}
