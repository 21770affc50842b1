package geodesic.spark.internal.jobs.augment;

import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.internal.solve.NearestTargets;
import geodesic.spark.internal.jobs.labels.Copies;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Whether labels may be spread over the neighbour graph, judged on the labelled points. Each is
 * left out in turn, and gets the class of the nearest other, under diffusion and by straight lines.
 *
 * @param tried the points that were left out
 * @param wins those that only diffusion got right
 * @param losses those that only straight lines got right
 * @param right those that diffusion got right
 */
record LabelCheck(int tried, int wins, int losses, int right) implements Serializable {
  private static final int MOST_TRIED = 2000;

  /** Where diffusion gets less than this share right, the classes overlap. */
  private static final double SEPARATE = 0.55;

  /** How far the labels are trusted to spread. */
  enum Trust {
    /** All samples lie towards unlabelled points. */
    FULL,
    /** Half do, towards those on which straight lines agree. The rest lie within classes. */
    PARTIAL,
    /** All samples lie on straight lines within classes. */
    NONE
  }

  /**
   * Checks labelled points on the data. A point is left out together with its copies, and they
   * count once. One that has no other in its class cannot be tried.
   *
   * @param data the model's points, which show how far apart different points are
   */
  static LabelCheck of(GraphRouter router, InvertedIndex data, Endpoint[] sites, int[] classes) {
    NearestTargets byDiffusion = new NearestTargets(router, sites);
    NearestLabel byLine = new NearestLabel(sites, classes);
    int every = 1 + sites.length / MOST_TRIED;
    Copies copies = copies(data, sites, every);
    Map<Integer, List<Integer>> untried =
        IntStream.range(0, sites.length).boxed().collect(Collectors.groupingBy(copies::group));
    int[] sizes = new int[Arrays.stream(classes).max().orElse(0) + 1];
    Arrays.stream(classes).forEach(c -> sizes[c]++);
    int tried = 0;
    int wins = 0;
    int losses = 0;
    int right = 0;
    for (int i = 0; i < sites.length; i += every) {
      int label = classes[i];
      Set<Integer> group =
          new HashSet<>(Objects.requireNonNullElse(untried.remove(copies.group(i)), List.of()));
      if (!group.isEmpty()
          && sizes[label] > group.stream().filter(copy -> classes[copy] == label).count()) {
        boolean diffusion =
            byDiffusion.nearest(sites[i], group.size() + 1).stream()
                .filter(found -> !group.contains(found.target()))
                .limit(1)
                .anyMatch(found -> classes[found.target()] == label);
        boolean line = byLine.of(sites[i].position(), group) == label;
        tried++;
        right += diffusion ? 1 : 0;
        wins += diffusion && !line ? 1 : 0;
        losses += line && !diffusion ? 1 : 0;
      }
    }
    return new LabelCheck(tried, wins, losses, right);
  }

  private static Copies copies(InvertedIndex data, Endpoint[] sites, int every) {
    float[][] around =
        IntStream.iterate(0, i -> i < sites.length, i -> i + every)
            .flatMap(
                i -> Arrays.stream(data.nearest(sites[i].position(), Copies.NEIGHBOURS).points()))
            .distinct()
            .mapToObj(sample -> data.points()[sample])
            .toArray(float[][]::new);
    return new Copies(
        Arrays.stream(sites).map(Endpoint::position).toArray(float[][]::new), around, every);
  }

  Trust trust() {
    boolean overlaps = right < SEPARATE * tried;
    // The root is the standard deviation of the sign test, if neither is the better.
    boolean isWorse = losses - wins > Math.sqrt(wins + losses);
    if (isWorse && (overlaps || losses - wins > 2 * Math.sqrt(wins + losses))) {
      return Trust.NONE;
    }
    return overlaps || losses > wins ? Trust.PARTIAL : Trust.FULL;
  }

  /** The finding and what follows from it, for the user. */
  String describe() {
    if (tried == 0) {
      return "Warning: no class has two labelled points that differ, so nothing checks that the labels spread rightly.";
    }
    String finding =
        String.format(
            Locale.ROOT,
            "Left out in turn, %d of %d labelled points get their own class from their neighbourhoods, and %d by straight lines.",
            right,
            tried,
            right - wins + losses);
    return switch (trust()) {
      case FULL -> finding;
      case PARTIAL ->
          "Warning: "
              + finding
              + " That is doubtful, so half of the samples lie on straight lines within classes, and the rest towards points on whose class both agree.";
      case NONE ->
          "Warning: "
              + finding
              + " The neighbourhoods do not follow the classes, so all samples lie on straight lines within classes.";
    };
  }
}
