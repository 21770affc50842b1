package geodesic.spark.internal.jobs.augment;

import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.internal.solve.NearestTargets;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;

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

  /** Checks labelled points on the data. One that is alone in its class cannot be tried. */
  static LabelCheck of(GraphRouter router, Endpoint[] sites, int[] classes) {
    NearestTargets byDiffusion = new NearestTargets(router, sites);
    NearestLabel byLine = new NearestLabel(sites, classes);
    int[] sizes = new int[Arrays.stream(classes).max().orElse(0) + 1];
    Arrays.stream(classes).forEach(c -> sizes[c]++);
    int tried = 0;
    int wins = 0;
    int losses = 0;
    int right = 0;
    for (int i = 0; i < sites.length; i += 1 + sites.length / MOST_TRIED) {
      int site = i;
      if (sizes[classes[site]] > 1) {
        boolean diffusion =
            byDiffusion.nearest(sites[site], 2).stream()
                .filter(found -> found.target() != site)
                .limit(1)
                .anyMatch(found -> classes[found.target()] == classes[site]);
        boolean line = byLine.of(sites[site].position(), site) == classes[site];
        tried++;
        right += diffusion ? 1 : 0;
        wins += diffusion && !line ? 1 : 0;
        losses += line && !diffusion ? 1 : 0;
      }
    }
    return new LabelCheck(tried, wins, losses, right);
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
      return "Warning: no class has two labelled points, so nothing checks that the labels spread rightly.";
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
