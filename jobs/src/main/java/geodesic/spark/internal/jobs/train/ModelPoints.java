package geodesic.spark.internal.jobs.train;

import geodesic.BadInputException;
import geodesic.internal.graph.KeyIndex;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.graph.Placed;
import geodesic.spark.internal.jobs.graph.Placement;
import geodesic.spark.internal.training.Sample;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.function.LongFunction;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;

/**
 * The points that a model keeps: all distinct ones, or else a uniform sample of those that are not
 * held out. Outliers are left out.
 *
 * @param points by rising key, which is a random order
 * @param isPart whether the data has more
 */
record ModelPoints(List<Placed> points, boolean isPart) {
  /** Each executor holds the coordinates about three times while it opens the model. */
  private static final long USUAL_BYTES = 384 << 20;

  /** The costs and the searches of a solver grow with the points, however narrow those are. */
  private static final int USUAL_MOST = 200_000;

  /** The driver collects them in one Spark job, and they are stored in one array. */
  private static final long LARGEST_BYTES = 900 << 20;

  /** A point's links, costs and sketches in the model's file. */
  private static final int BYTES_BESIDE_COORDINATES = 650;

  /** The count of distinct points is an estimate, so this many times the share is read. */
  private static final double SURPLUS = 1.1;

  /** The most points that a model keeps. */
  static int bound(Overview overview, TrainOptions options) {
    long bytes = (long) Float.BYTES * overview.survey().normalisation().dimension();
    Integer asked = options.modelPoints();
    if (asked == null) {
      return (int) Math.min(USUAL_MOST, USUAL_BYTES / bytes);
    }
    long largest = LARGEST_BYTES / (bytes + BYTES_BESIDE_COORDINATES);
    if (Math.min(asked, overview.whole().distinct()) > largest) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "--model-points is %,d, and a model can hold %,d of these points. Tables of"
                  + " neighbours use the links of all the points anyway.",
              asked,
              largest));
    }
    return asked;
  }

  /** Chooses among a Spark job's points. It reads them only if the sample has too few. */
  static ModelPoints of(JavaRDD<double[]> points, Overview overview, int most, long seed) {
    Placement placement = overview.placement(seed);
    return of(
        highest -> Transfers.collect(points.mapPartitions(part -> upTo(highest, part, placement))),
        overview,
        most,
        seed);
  }

  /** Chooses among points in this JVM. */
  static ModelPoints of(double[][] points, Overview overview, int most, long seed) {
    return of(
        highest ->
            IteratorUtils.toList(
                upTo(highest, Arrays.asList(points).iterator(), overview.placement(seed))),
        overview,
        most,
        seed);
  }

  private static ModelPoints of(
      LongFunction<List<Placed>> upToKey, Overview overview, int most, long seed) {
    Sample sample = overview.whole();
    Survey survey = overview.survey();
    double wanted = (double) most + survey.heldOut() / (1 - overview.copies());
    List<Placed> found;
    boolean isAll;
    if (!sample.isFull() || sample.size() > SURPLUS * wanted) {
      found = place(sample, overview.placement(seed));
      isAll = !sample.isFull();
    } else {
      long highest = (long) (SURPLUS * wanted / (double) sample.distinct() * Long.MAX_VALUE);
      TreeMap<Long, Placed> distinct = new TreeMap<>();
      upToKey.apply(highest).forEach(point -> distinct.put(point.key(), point));
      found = List.copyOf(distinct.values());
      isAll = highest == Long.MAX_VALUE;
    }
    if (isAll && found.size() <= most) {
      return new ModelPoints(found, false);
    }
    return new ModelPoints(
        found.stream().filter(point -> point.key() > survey.lastHeldOutKey()).limit(most).toList(),
        true);
  }

  /** The points of a sample that are no outliers. */
  static List<Placed> place(Sample sample, Placement placement) {
    return IteratorUtils.toList(
        placement.place(Arrays.stream(sample.points()).filter(placement::admits).iterator()));
  }

  /** The distinct points up to a key. */
  private static Iterator<Placed> upTo(
      long highest, Iterator<double[]> points, Placement placement) {
    KeyIndex seen = new KeyIndex(0);
    return placement.place(
        IteratorUtils.filteredIterator(
            points,
            point -> {
              long key = placement.key(point);
              return key <= highest && placement.admits(point) && seen.size() == seen.add(key);
            }));
  }
}
