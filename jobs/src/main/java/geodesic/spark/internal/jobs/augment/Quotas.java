package geodesic.spark.internal.jobs.augment;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.Arrays;

/** Deals exactly so many samples to the classes, and mixes their order. */
public final class Quotas implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Steps of this share of a range spread most evenly over it. */
  private static final double GOLDEN_SECTION = 0.618034;

  private final long[] ends;
  private final BigInteger count;
  private final BigInteger stride;

  /** Deals as {@link #deal} does. */
  public Quotas(int[] sizes, long count, boolean balance) {
    this(deal(Arrays.stream(sizes).asLongStream().toArray(), count, balance));
  }

  /** Gives each class so many samples. */
  Quotas(long[] quotas) {
    ends = quotas.clone();
    Arrays.parallelPrefix(ends, Long::sum);
    count = BigInteger.valueOf(Math.max(1, ends[ends.length - 1]));
    // Steps of the golden section that share no factor with the count visit each place once.
    BigInteger step = BigInteger.valueOf((long) (GOLDEN_SECTION * count.doubleValue()) + 1);
    while (!step.gcd(this.count).equals(BigInteger.ONE)) {
      step = step.add(BigInteger.ONE);
    }
    stride = step;
  }

  /**
   * Deals in proportion to the sizes, or else so that the smallest are filled up first.
   *
   * @param sizes all positive
   */
  static long[] deal(long[] sizes, long count, boolean balance) {
    return balance ? levelling(sizes, count) : proportional(sizes, count);
  }

  private static long[] proportional(long[] sizes, long count) {
    BigInteger all = BigInteger.valueOf(Arrays.stream(sizes).sum());
    long[] quotas = new long[sizes.length];
    long size = 0;
    long dealt = 0;
    for (int c = 0; c < sizes.length; c++) {
      size += sizes[c];
      quotas[c] =
          BigInteger.valueOf(count).multiply(BigInteger.valueOf(size)).divide(all).longValue()
              - dealt;
      dealt += quotas[c];
    }
    return quotas;
  }

  private static long[] levelling(long[] sizes, long count) {
    long level = 0;
    for (long high = count + Arrays.stream(sizes).min().orElse(0) + 1; high - level > 1; ) {
      long middle = level + (high - level) / 2;
      if (Arrays.stream(sizes).mapToDouble(size -> (double) Math.max(0, middle - size)).sum()
          <= count) {
        level = middle;
      } else {
        high = middle;
      }
    }
    long[] quotas = new long[sizes.length];
    long left = count;
    for (int c = 0; c < sizes.length; c++) {
      quotas[c] = Math.max(0, level - sizes[c]);
      left -= quotas[c];
    }
    for (int c = 0; c < sizes.length && left > 0; c++) {
      if (sizes[c] <= level) {
        quotas[c]++;
        left--;
      }
    }
    return quotas;
  }

  /** A number of the n-th sample. Those of one class are consecutive. */
  long place(long n) {
    return BigInteger.valueOf(n).multiply(stride).mod(count).longValue();
  }

  /** The class of the n-th sample. */
  public int classOf(long n) {
    long place = place(n);
    int low = 0;
    for (int high = ends.length - 1; low < high; ) {
      int middle = (low + high) >>> 1;
      if (ends[middle] > place) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
