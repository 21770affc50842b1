package geodesic.internal.linalg;

import java.util.SplittableRandom;

/** Random numbers that depend only on their arguments, and so not on how work is divided. */
public final class Hashes {
  private Hashes() {}

  /** Returns 64 well-mixed bits of a seed and a value. */
  public static long mix(long seed, long value) {
    return new SplittableRandom(new SplittableRandom(seed).nextLong() ^ value).nextLong();
  }
}
