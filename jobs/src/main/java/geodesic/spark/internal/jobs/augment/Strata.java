package geodesic.spark.internal.jobs.augment;

import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Scalars;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import geodesic.spark.internal.jobs.table.KdPartition;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.Shuffles;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Divides the points into pools that one task can hold, and the samples among those pools.
 *
 * <p>Each class is cut into strata: at random, or by place where partners must be neighbours. The
 * strata are packed into pools, and each takes its share of its class's samples. Random pairs
 * within a random stratum are distributed as those within the whole class are.
 */
final class Strata implements Serializable {
  private static final long serialVersionUID = 1L;

  /** With so many points to draw each sample's ends from, few points are drawn twice. */
  private static final double POINTS_PER_SAMPLE = 8;

  /** A random stratum has about so many points at least, so that it never has under two. */
  private static final double SMALLEST_STRATUM = 64;

  private final HashMap<String, OfClass> classes = new HashMap<>();
  private final ArrayList<Map<String, Long>> samples = new ArrayList<>();
  private final long seed;
  private double keptPoints;

  /**
   * A class's strata.
   *
   * @param kept the share of its points that is used
   * @param pools the pool of each stratum
   */
  private record OfClass(double kept, @Nullable KdPartition byPlace, int[] pools)
      implements Serializable {}

  /**
   * Lays the pools out.
   *
   * @param byPlace the partitions of the classes that are cut by place
   * @param poolSize about the most points in a pool
   */
  Strata(
      ClassSizes census, AugmentOptions options, Map<String, KdPartition> byPlace, int poolSize) {
    seed = options.seed();
    Map<String, Long> quotas = census.quotas(options);
    boolean spreadsLabels = options.pairing() == Between.UNLABELLED;
    // Where labels spread, every pool gets the labelled points from a broadcast.
    Map<String, Long> sizes =
        spreadsLabels ? Map.of(ClassSizes.NONE, census.unlabelled()) : census.sizes();
    double evenShare =
        Math.max(SMALLEST_STRATUM, POINTS_PER_SAMPLE * (double) options.count())
            / (double) ClassSizes.sum(sizes);
    Map<String, Double> kept = new LinkedHashMap<>();
    sizes.forEach(
        (label, size) -> {
          long quota = spreadsLabels ? options.count() : quotas.getOrDefault(label, 0L);
          double wanted =
              quota == 0 ? 0 : Math.max(SMALLEST_STRATUM, POINTS_PER_SAMPLE * (double) quota);
          boolean needsAll = quota > 0 && options.pairing() == Between.NEIGHBOURS;
          kept.put(
              label,
              needsAll
                  ? (double) size
                  : Math.min((double) size, Math.max(wanted, evenShare * (double) size)));
        });
    keptPoints = kept.values().stream().mapToDouble(Double::doubleValue).sum();
    int count = (int) Math.ceil(keptPoints / poolSize);
    double[] loads = new double[count];
    PriorityQueue<Integer> emptiest =
        new PriorityQueue<>(
            Comparator.<Integer>comparingDouble(pool -> loads[pool]).thenComparing(pool -> pool));
    for (int pool = 0; pool < count; pool++) {
      samples.add(new HashMap<>());
      emptiest.add(pool);
    }
    // The largest first, so that the small ones even the pools out.
    for (Map.Entry<String, Double> one :
        kept.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .toList()) {
      String label = one.getKey();
      double points = one.getValue();
      boolean needsNeighbours =
          options.pairing() == Between.NEIGHBOURS && quotas.getOrDefault(label, 0L) > 0;
      KdPartition partition = needsNeighbours ? byPlace.get(label) : null;
      int[] pools =
          new int
              [partition != null
                  ? partition.size()
                  : needsNeighbours ? 1 : (int) Scalars.clamp(points / SMALLEST_STRATUM, 1, count)];
      long[] weights = new long[pools.length];
      for (int stratum = 0; stratum < pools.length; stratum++) {
        double share = partition != null ? partition.share(stratum) : 1.0 / pools.length;
        weights[stratum] = (long) Math.ceil(share * points + Double.MIN_NORMAL);
        pools[stratum] = emptiest.remove();
        loads[pools[stratum]] += share * points;
        emptiest.add(pools[stratum]);
      }
      classes.put(
          label, new OfClass(points / (double) sizes.getOrDefault(label, 1L), partition, pools));
      (spreadsLabels ? quotas : Map.of(label, quotas.getOrDefault(label, 0L)))
          .forEach((giver, quota) -> share(giver, quota, pools, weights));
    }
  }

  private void share(String label, long quota, int[] pools, long[] weights) {
    long[] dealt = Quotas.deal(weights, quota, false);
    for (int stratum = 0; stratum < pools.length; stratum++) {
      if (dealt[stratum] > 0) {
        samples.get(pools[stratum]).merge(label, dealt[stratum], Long::sum);
      }
    }
  }

  /** For each pool, the samples of each class that it gives. */
  List<Map<String, Long>> samples() {
    return samples;
  }

  /** About how many points a pool has. */
  double poolSize() {
    return keptPoints / samples.size();
  }

  /** The pool of a finite point of some class; negative if it is not used. */
  int poolOf(KeyedPoint point, String label) {
    OfClass strata = classes.get(label);
    if (strata == null || draw(point, seed) >= strata.kept) {
      return -1;
    }
    return strata
        .pools[
        strata.byPlace != null
            ? strata.byPlace.blockOf(f -> point.z()[f], point.key())
            : Shuffles.part(point.key(), strata.pools.length)];
  }

  /**
   * Whether a point is among as many of its class as each pool would have, if all had a part of it.
   */
  boolean isInEvenPart(KeyedPoint point, String label) {
    OfClass strata = classes.get(label);
    return strata != null && draw(point, seed) < strata.kept / samples.size();
  }

  /** A number from 0 to 1 that follows from a point's id. */
  static double draw(KeyedPoint point, long seed) {
    return new SplittableRandom(Hashes.mix(~seed, point.key().hashCode())).nextDouble();
  }
}
