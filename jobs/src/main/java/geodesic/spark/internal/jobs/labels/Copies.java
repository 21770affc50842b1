package geodesic.spark.internal.jobs.labels;

import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.neighbours.Nearest;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the copies and near-copies of points, which would give a held-out point its own label back.
 *
 * <p>Take the ratio of the distances to two successive neighbours, raised to the power m. If points
 * are spread evenly in m dimensions, it is below any p with a probability of at most p. So it is a
 * p-value, and a small one says that the nearer neighbours are copies. The Benjamini-Hochberg
 * procedure sets the threshold for all points together, so that few are found in data without
 * copies.
 */
public final class Copies {
  /** The neighbours that are looked at, for the gap and for the dimension beyond it. */
  public static final int NEIGHBOURS = 48;

  /** A group with more near-copies than this is taken for a cluster. Exact copies have no limit. */
  private static final int MOST_NEAR_COPIES = 32;

  /** The neighbours that must be left beyond a gap, to estimate the dimension. */
  private static final int FEWEST_BEYOND = 4;

  /**
   * However many dimensions there are, a near-copy is at most this share as far as the next point.
   */
  private static final double WIDEST_RATIO = 0.5;

  /** How far below its estimate a cautious dimension lies. */
  private static final double STANDARD_ERRORS = 1.5;

  /** The share of the near-copies that may be chance neighbours. */
  private static final double FALSE_DISCOVERY_RATE = 0.05;

  /**
   * A point's near-copies, if the p-value of the gap behind them proves small enough.
   *
   * @param cautious the p-value at a dimension below the estimate, since too high a one finds
   *     copies by chance
   */
  private record Gap(int[] before, double probability, double cautious) {}

  private final int[] exact;
  private final int[] near;

  /**
   * Groups points.
   *
   * @param others further points of the same data, which show how far apart different ones are
   * @param every 1 looks for the near-copies of all points, and n for those of every n-th
   */
  public Copies(float[][] points, float[][] others, int every) {
    Map<FloatBuffer, Integer> places = new LinkedHashMap<>();
    Stream.concat(Arrays.stream(points), Arrays.stream(others))
        .forEach(point -> places.putIfAbsent(FloatBuffer.wrap(point), places.size()));
    float[][] distinct = places.keySet().stream().map(FloatBuffer::array).toArray(float[][]::new);
    exact =
        Arrays.stream(points)
            .mapToInt(point -> Objects.requireNonNull(places.get(FloatBuffer.wrap(point))))
            .toArray();
    int[] asked =
        IntStream.iterate(0, i -> i < points.length, i -> i + every)
            .map(i -> exact[i])
            .distinct()
            .toArray();
    int[] origins = new int[distinct.length];
    InvertedIndex index = InvertedIndex.of(distinct, origins);
    List<Gap> gaps =
        Arrays.stream(asked)
            .parallel()
            .mapToObj(place -> gap(index.nearest(distinct[place], NEIGHBOURS + 1), origins))
            .toList();
    // The cautious p-values decide whether there are near-copies, and the plain ones which.
    boolean hasAny = level(gaps.stream().mapToDouble(Gap::cautious).sorted().toArray()) >= 0;
    double level =
        hasAny ? level(gaps.stream().mapToDouble(Gap::probability).sorted().toArray()) : -1;
    // Union-find joins each point with its near-copies.
    int[] parents = IntStream.range(0, distinct.length).toArray();
    for (int i = 0; i < asked.length; i++) {
      if (gaps.get(i).probability <= level) {
        for (int copy : gaps.get(i).before) {
          parents[root(parents, copy)] = root(parents, asked[i]);
        }
      }
    }
    near = Arrays.stream(exact).map(place -> root(parents, place)).toArray();
  }

  /** A number that a point shares with its exact copies. */
  public int exactGroup(int point) {
    return exact[point];
  }

  /** A number that a point shares with its copies and near-copies. */
  public int group(int point) {
    return near[point];
  }

  /**
   * The furthest gap between neighbours that is significant by itself. Rank 0 is the point itself.
   */
  private static Gap gap(Nearest found, int[] origins) {
    int last = found.size() - 1;
    for (int rank = Math.min(MOST_NEAR_COPIES, last - FEWEST_BEYOND); rank > 0; rank--) {
      double ratio = found.distance(rank) / found.distance(rank + 1);
      double probability = ratio <= WIDEST_RATIO ? Math.pow(ratio, dimension(found, rank + 1)) : 1;
      if (probability <= FALSE_DISCOVERY_RATE) {
        return new Gap(
            IntStream.rangeClosed(0, rank).map(r -> origins[found.point(r)]).toArray(),
            probability,
            Math.pow(probability, 1 - STANDARD_ERRORS / Math.sqrt(last - rank - 1.0)));
      }
    }
    return new Gap(new int[0], 1, 1);
  }

  /**
   * Levina and Bickel's maximum-likelihood estimate of the intrinsic dimension, from the neighbours
   * of rank {@code from} and beyond.
   */
  private static double dimension(Nearest found, int from) {
    int last = found.size() - 1;
    double logarithms =
        IntStream.range(from, last)
            .mapToDouble(rank -> Math.log(found.distance(last) / found.distance(rank)))
            .sum();
    return (last - from - 1) / logarithms;
  }

  /** The Benjamini-Hochberg threshold of some sorted p-values; -1 if none is significant. */
  private static double level(double[] sorted) {
    for (int count = sorted.length; count > 0; count--) {
      if (sorted[count - 1] <= FALSE_DISCOVERY_RATE * count / sorted.length) {
        return sorted[count - 1];
      }
    }
    return -1;
  }

  private static int root(int[] parents, int place) {
    int at = place;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }
}
