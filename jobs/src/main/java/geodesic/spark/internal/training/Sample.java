package geodesic.spark.internal.training;

import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.cluster.Transfers;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.api.java.JavaRDD;

/**
 * The distinct points with the lowest keys, where a key is a seeded hash of the coordinates. That
 * is a uniform sample in random order, whatever the input's order, partitioning and duplicates.
 */
public final class Sample implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int MOST_POINTS = 50_000;
  private static final int MOST_NUMBERS = 5_000_000;

  /** Wide points need so many to show their axes and their spacing, as far as these numbers go. */
  private static final int WANTED_POINTS = 2500;

  private static final int MOST_NUMBERS_OF_WIDE_POINTS = 8192 * WANTED_POINTS;

  private final int capacity;
  private final TreeMap<Long, double[]> points = new TreeMap<>();

  /** For each column, its least and greatest value in all finite rows. */
  private double[] lows = {};

  private double[] highs = {};
  private long rows;
  private long notFinite;

  /** The points that were drawn, and then set aside. */
  private final HashSet<Long> setAside = new HashSet<>();

  private Sample(int capacity) {
    this.capacity = capacity;
  }

  /** Takes the sample in one Spark job. */
  public static Sample of(JavaRDD<double[]> points, int dimension, long seed) {
    return Transfers.aggregate(
        points, empty(dimension), (sample, point) -> sample.add(point, seed), Sample::merge);
  }

  /** The same sample of points that this JVM holds. */
  public static Sample of(double[][] points, long seed) {
    Sample sample = empty(points[0].length);
    Arrays.stream(points).forEach(point -> sample.add(point, seed));
    return sample;
  }

  private static Sample empty(int dimension) {
    return new Sample(capacity(dimension));
  }

  /** The sample of the input without the kind of points that have these keys. */
  public Sample without(Set<Long> keys) {
    Sample rest = new Sample(capacity).merge(this);
    rest.setAside.addAll(keys);
    return rest;
  }

  /** The number of {@link #points}. */
  public int size() {
    return points.size() - setAside.size();
  }

  private static int capacity(int dimension) {
    int wanted = Math.min(WANTED_POINTS, MOST_NUMBERS_OF_WIDE_POINTS / dimension);
    return Math.max(wanted, Math.min(MOST_POINTS, MOST_NUMBERS / dimension));
  }

  /** A point's key, from 0 to {@link Long#MAX_VALUE}. */
  public static long key(double[] point, long seed) {
    long hash = seed;
    for (double value : point) {
      // Adding zero makes -0.0 the same as 0.0.
      hash = Hashes.mix(hash, Double.doubleToLongBits(value + 0.0));
    }
    return hash >>> 1;
  }

  private Sample add(double[] point, long seed) {
    if (Vectors.isFinite(point)) {
      rows++;
      widen(point, point);
      keep(key(point, seed), point);
    } else {
      notFinite++;
    }
    return this;
  }

  private Sample merge(Sample other) {
    other.points.forEach(this::keep);
    widen(other.lows, other.highs);
    rows += other.rows;
    notFinite += other.notFinite;
    return this;
  }

  private void widen(double[] low, double[] high) {
    if (lows.length == 0) {
      lows = low.clone();
      highs = high.clone();
    }
    for (int f = 0; f < low.length; f++) {
      lows[f] = Math.min(lows[f], low[f]);
      highs[f] = Math.max(highs[f], high[f]);
    }
  }

  /** For each column, how far apart its values are in the whole input. */
  public double[] ranges() {
    return Vectors.minus(highs, lows);
  }

  private void keep(long key, double[] point) {
    if (points.size() < capacity || key < points.lastKey()) {
      points.put(key, point);
      if (points.size() > capacity) {
        points.pollLastEntry();
      }
    }
  }

  /** The points, by rising key. */
  public double[][] points() {
    return points.entrySet().stream()
        .filter(point -> !setAside.contains(point.getKey()))
        .map(Map.Entry::getValue)
        .toArray(double[][]::new);
  }

  /** Whether the input may have more distinct points than the sample. */
  public boolean isFull() {
    return points.size() == capacity;
  }

  /** How many rows of the whole input have a coordinate that is not finite. */
  public long notFinite() {
    return notFinite;
  }

  /** How many distinct points the whole input has: an estimate, if the sample is full. */
  public long distinct() {
    if (!isFull()) {
      return size();
    }
    double all = Math.min((double) rows, (capacity - 1.0) * Long.MAX_VALUE / points.lastKey());
    return Math.max(size(), Math.round(all * size() / capacity));
  }
}
