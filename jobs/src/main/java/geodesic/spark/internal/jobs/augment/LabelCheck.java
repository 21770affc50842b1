package geodesic.spark.internal.jobs.augment;

import geodesic.internal.embedding.SampleVectors;
import geodesic.internal.embedding.Surroundings;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.labels.ClassEvidence;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.spark.internal.jobs.labels.Copies;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Whether labels may be spread, judged by cross-validation on the labelled points. A hidden point
 * gets its class from the {@link ClassEvidence} of the others, and from the nearest of them by a
 * straight line.
 *
 * @param tried the points that were hidden
 * @param wins those that only the evidence got right
 * @param losses those that only straight lines got right
 * @param right those that the evidence got right
 */
record LabelCheck(int tried, int wins, int losses, int right) implements Serializable {
  private static final int MOST_TRIED = 2000;

  /** Each fold runs Poisson learning again. With four labels a class, a fold hides one of each. */
  private static final int FOLDS = 4;

  /** Where the evidence gets less than this share right, the classes overlap. */
  private static final double SEPARATE = 0.55;

  /** How far the labels are trusted to spread. */
  enum Trust {
    /** All samples lie towards unlabelled points. */
    FULL,
    /**
     * Half lie towards unlabelled points whose class straight lines confirm, and half within
     * classes.
     */
    PARTIAL,
    /** All samples lie on straight lines within classes. */
    NONE
  }

  /**
   * Checks labelled points on the data. A point is hidden together with its copies, and they count
   * once. A point that is alone in its class cannot be tried.
   */
  static LabelCheck of(
      NeighbourGraph graph, SampleVectors vectors, Surroundings[] sites, int[] classes) {
    int every = 1 + sites.length / MOST_TRIED;
    Copies copies = copies(graph.index(), sites, every);
    int[] folds = folds(copies, classes);
    Set<Integer> triedGroups = new HashSet<>();
    int wins = 0;
    int losses = 0;
    int right = 0;
    for (int fold = 0; fold < FOLDS; fold++) {
      int hidden = fold;
      int[] shown = IntStream.range(0, sites.length).filter(i -> folds[i] != hidden).toArray();
      int[] shownClasses = Arrays.stream(shown).map(i -> classes[i]).toArray();
      Set<Integer> known = Arrays.stream(shownClasses).boxed().collect(Collectors.toSet());
      int[] asked =
          IntStream.iterate(0, i -> i < sites.length, i -> i + every)
              .filter(i -> folds[i] == hidden && known.contains(classes[i]))
              .toArray();
      if (asked.length == 0) {
        continue;
      }
      Surroundings[] others =
          Arrays.stream(shown).mapToObj(i -> sites[i]).toArray(Surroundings[]::new);
      ClassEvidence evidence = new ClassEvidence(graph, vectors, others, shownClasses);
      NearestLabel byLine = new NearestLabel(others, shownClasses);
      for (int i : asked) {
        if (triedGroups.add(copies.group(i))) {
          ClassEvidence.Verdict verdict = evidence.of(sites[i]);
          boolean line = byLine.of(sites[i].position()) == classes[i];
          // A point without a verdict would get no sample, so straight lines decide there.
          boolean spread = verdict == null ? line : shownClasses[verdict.site()] == classes[i];
          right += spread ? 1 : 0;
          wins += spread && !line ? 1 : 0;
          losses += line && !spread ? 1 : 0;
        }
      }
    }
    return new LabelCheck(triedGroups.size(), wins, losses, right);
  }

  /** The fold of each point. A class's groups of copies go to the folds in turn. */
  private static int[] folds(Copies copies, int[] classes) {
    Map<Integer, Integer> ofGroup = new HashMap<>();
    Map<Integer, Integer> dealt = new HashMap<>();
    int[] folds = new int[classes.length];
    for (int i = 0; i < classes.length; i++) {
      int label = classes[i];
      folds[i] =
          ofGroup.computeIfAbsent(
              copies.group(i), group -> (label + dealt.merge(label, 1, Integer::sum)) % FOLDS);
    }
    return folds;
  }

  private static Copies copies(InvertedIndex data, Surroundings[] sites, int every) {
    float[][] around =
        IntStream.iterate(0, i -> i < sites.length, i -> i + every)
            .flatMap(
                i -> Arrays.stream(data.nearest(sites[i].position(), Copies.NEIGHBOURS).points()))
            .distinct()
            .mapToObj(sample -> data.points()[sample])
            .toArray(float[][]::new);
    return new Copies(
        Arrays.stream(sites).map(Surroundings::position).toArray(float[][]::new), around, every);
  }

  Trust trust() {
    boolean overlaps = right < SEPARATE * tried;
    // A sign test: this is the standard deviation of losses - wins if both methods are equally
    // good.
    double deviation = Math.sqrt(wins + losses);
    if (losses - wins > (overlaps ? 1 : 2) * deviation) {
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
