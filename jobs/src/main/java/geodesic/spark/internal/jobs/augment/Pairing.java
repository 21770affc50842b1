package geodesic.spark.internal.jobs.augment;

import geodesic.internal.embedding.SampleVectors;
import geodesic.internal.neighbours.NeighbourTree;
import geodesic.model.ManifoldModel;
import geodesic.spark.internal.jobs.table.PointSet;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Draws the ends of paths among some points. If it is broadcast, each executor indexes a class
 * once.
 */
final class Pairing implements Serializable {
  private static final long serialVersionUID = 1L;

  final PointSet points;
  private final AugmentOptions options;
  private final Quotas quotas;

  /** The indexes of the usable points, class after class, and where each class starts. */
  private final int[] members;

  private final int[] starts;

  /** The number of the first sample that these points give. */
  private final long firstSample;

  private final int unlabelledCount;
  private final @Nullable SampleVectors vectors;
  private final @Nullable UnlabelledPool pool;
  private transient @Nullable ClassMap map;
  private transient @Nullable Map<Integer, NeighbourTree> trees;

  /** The two ends of a sample's path, and whether it is the straight line between them. */
  record Ends(int own, int partner, boolean isStraight) {}

  /**
   * Sorts the points into their classes.
   *
   * @param samples how many each class gives. A class with any has enough of its points here.
   * @param spreading null unless labels spread
   */
  Pairing(
      PointSet points,
      Map<String, Long> samples,
      long firstSample,
      AugmentOptions options,
      ManifoldModel model,
      @Nullable Spreading spreading) {
    this.points = points;
    this.options = options;
    this.firstSample = firstSample;
    Map<Object, List<Integer>> classes = new TreeMap<>(PointSet::compare);
    List<Integer> unlabelled = new ArrayList<>();
    for (int index : points.finite().toArray()) {
      Object label = ClassSizes.label(points, index, options);
      if (label.equals(ClassSizes.NONE)) {
        unlabelled.add(index);
      } else {
        classes.computeIfAbsent(label, key -> new ArrayList<>()).add(index);
      }
    }

    classes.values().removeIf(indexes -> options.staysInClass() && indexes.size() < 2);
    members = classes.values().stream().flatMap(List::stream).mapToInt(index -> index).toArray();
    starts =
        IntStream.concat(IntStream.of(0), classes.values().stream().mapToInt(List::size)).toArray();
    Arrays.parallelPrefix(starts, Integer::sum);
    long[] wanted =
        classes.keySet().stream()
            .mapToLong(label -> samples.getOrDefault(label.toString(), 0L))
            .toArray();
    if (Arrays.stream(wanted).sum() != ClassSizes.sum(samples)) {
      throw new IllegalStateException(
          "A class that is to give samples has too few points here. Did the input change?");
    }
    quotas = new Quotas(wanted);
    unlabelledCount = unlabelled.size();
    vectors = spreading == null ? null : spreading.vectors();
    pool =
        spreading == null
            ? null
            : UnlabelledPool.of(
                map(model),
                Objects.requireNonNullElseGet(spreading.check(), map(model)::check),
                points,
                unlabelled.stream().mapToInt(index -> index).toArray(),
                classes.size(),
                options.seed());
  }

  /** The classes' regions on a model that has a neighbour graph. */
  synchronized ClassMap map(ManifoldModel model) {
    if (map == null) {
      map =
          new ClassMap(
              model,
              vectors,
              points,
              members,
              IntStream.range(0, members.length).map(this::classAt).toArray());
    }
    return map;
  }

  /** What another pairing of the same labelled points can take over; null unless labels spread. */
  @Nullable Spreading spreading() {
    return vectors == null || pool == null ? null : new Spreading(vectors, pool.check());
  }

  /** How far the labels spread, for the user. */
  List<String> notes() {
    return pool == null
        ? List.of()
        : List.of(
            pool.check().describe(),
            String.format(
                Locale.ROOT,
                "%,d of the %,d unlabelled points clearly belong to a class.",
                pool.size(),
                unlabelledCount));
  }

  /** The class that the n-th sample is meant to have. */
  int classOf(long n) {
    return quotas.classOf(n - firstSample);
  }

  /** The class of a random point. */
  int anyClass(SplittableRandom random) {
    return classAt(random.nextInt(members.length));
  }

  private int classAt(int member) {
    int found = Arrays.binarySearch(starts, member);
    return found >= 0 ? found : -found - 2;
  }

  /** The first ends that the n-th sample tries. */
  Ends first(long n, SplittableRandom random) {
    return draw(classOf(n), pool == null ? 0 : quotas.place(n - firstSample), random);
  }

  /** A random point of a class, and its partner. */
  Ends draw(int c, SplittableRandom random) {
    return draw(c, pool == null ? 0 : random.nextInt(Integer.MAX_VALUE), random);
  }

  private Ends draw(int c, long turn, SplittableRandom random) {
    int[] outwards = pool == null ? null : pool.draw(c, turn);
    if (outwards != null) {
      return new Ends(outwards[0], outwards[1], false);
    }
    int own = random.nextInt(starts[c], starts[c + 1]);
    int partner =
        switch (options.pairing()) {
          case CLASS, UNLABELLED -> members[classmate(c, own, random)];
          case CLASSES -> members[outside(starts[c], starts[c + 1], 0, members.length, random)];
          case ANY -> members[outside(own, own + 1, 0, members.length, random)];
          case NEIGHBOURS -> neighbour(c, members[own], random);
        };
    return new Ends(members[own], partner, pool != null);
  }

  /** Another random member of a class, or the same if it is the only one. */
  private int classmate(int c, int own, SplittableRandom random) {
    boolean isAlone = starts[c + 1] - starts[c] == 1;
    return isAlone ? own : outside(own, own + 1, starts[c], starts[c + 1], random);
  }

  /** A random number in [low, high) that is not in [gapStart, gapEnd). */
  private static int outside(int gapStart, int gapEnd, int low, int high, SplittableRandom random) {
    int drawn = random.nextInt(low, high - (gapEnd - gapStart));
    return drawn < gapStart ? drawn : drawn + gapEnd - gapStart;
  }

  /** One of the nearest by straight lines. Copies of the point do not count. */
  private int neighbour(int c, int index, SplittableRandom random) {
    double[] point = points.points()[index];
    List<Integer> nearest = new ArrayList<>();
    PrimitiveIterator.OfInt others = tree(c).around(point);
    while (others.hasNext() && nearest.size() < options.neighbours()) {
      int other = others.nextInt();
      if (!Arrays.equals(point, points.points()[other])) {
        nearest.add(other);
      }
    }
    return nearest.isEmpty() ? index : nearest.get(random.nextInt(nearest.size()));
  }

  private synchronized NeighbourTree tree(int c) {
    if (trees == null) {
      trees = new HashMap<>();
    }
    return trees.computeIfAbsent(
        c,
        key ->
            new NeighbourTree(
                points.points(), Arrays.copyOfRange(members, starts[c], starts[c + 1])));
  }
}
