package geodesic.internal.network;

/** Arithmetic on rows of 16-bit integers, on this JVM's best kernel. */
public final class Shorts {
  /** The length of a row is a multiple of this, which fills the widest vector. */
  public static final int STEP = 32;

  private static final Kernel KERNEL = Kernels.chosen();

  private Shorts() {}

  /**
   * The furthest that a value lies below its low bound or above its high bound; 0 if none does. No
   * value or bound may be negative.
   *
   * @param from where the row of values starts. It is as long as the bounds.
   */
  public static int largestExcess(short[] values, int from, short[] lows, short[] highs) {
    return KERNEL.largestExcess(values, from, lows, highs);
  }
}
