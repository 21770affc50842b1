package geodesic.spark.internal.jobs.augment;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.Arrays;

/** Deals exactly so many samples to the classes, and mixes their order. */
public final class Quotas implements Serializable {
  private static final long serialVersionUID = 1L;

  private final long[] ends;
  private final BigInteger count;
  private final BigInteger stride;

  /**
   * Deals in proportion to the classes' sizes, or else so that the smallest are filled up first.
   *
   * @param sizes all positive
   */
  public Quotas(int[] sizes, long count, boolean balance) {
    this.count = BigInteger.valueOf(count);
    ends = balance ? levelling(sizes, count) : proportional(sizes);
    // Steps of the golden section that share no factor with the count visit each place once.
    BigInteger step = BigInteger.valueOf((long) (0.618034 * (double) count) + 1);
    while (!step.gcd(this.count).equals(BigInteger.ONE)) {
      step = step.add(BigInteger.ONE);
    }
    stride = step;
  }

  private long[] proportional(int[] sizes) {
    long[] sums = Arrays.stream(sizes).asLongStream().toArray();
    Arrays.parallelPrefix(sums, Long::sum);
    BigInteger all = BigInteger.valueOf(sums[sums.length - 1]);
    return Arrays.stream(sums)
        .map(sum -> count.multiply(BigInteger.valueOf(sum)).divide(all).longValue())
        .toArray();
  }

  private static long[] levelling(int[] sizes, long count) {
    long level = 0;
    for (long high = count + Arrays.stream(sizes).min().orElse(0) + 1; high - level > 1; ) {
      long middle = level + (high - level) / 2;
      if (Arrays.stream(sizes).mapToDouble(size -> Math.max(0, middle - size)).sum() <= count) {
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
    Arrays.parallelPrefix(quotas, Long::sum);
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
