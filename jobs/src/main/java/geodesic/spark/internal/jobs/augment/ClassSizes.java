package geodesic.spark.internal.jobs.augment;

import geodesic.BadInputException;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import geodesic.spark.internal.jobs.table.PointSet;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The classes that get samples, from a count of the points. A class is named by its label as text.
 *
 * @param sizes the finite points of each class, in the order of the labels
 * @param unlabelled the finite points without a label, if they are used
 * @param notes what is left out, for the user
 */
record ClassSizes(Map<String, Long> sizes, long unlabelled, List<String> notes) {
  /** The class of the points without a label. No label is blank. */
  static final String NONE = "";

  /** A label of a point as it is counted: all points are one class if no column is named. */
  static Object label(@Nullable Object cell, AugmentOptions options) {
    return options.labelColumn() == null
        ? "all"
        : cell != null && PointSet.isLabel(cell) ? cell : NONE;
  }

  static ClassSizes of(PointSet points, AugmentOptions options) {
    return of(
        points
            .finite()
            .mapToObj(place -> label(points, place, options))
            .collect(Collectors.groupingBy(label -> label, Collectors.counting())),
        points.size(),
        options);
  }

  static Object label(PointSet points, int place, AugmentOptions options) {
    return label(options.labelColumn() == null ? null : points.labels()[place], options);
  }

  /**
   * Checks that the points can be paired as the options ask.
   *
   * @param counts the finite points by their {@link #label}
   * @param total all points
   */
  static ClassSizes of(Map<Object, Long> counts, long total, AugmentOptions options) {
    Between between = options.pairing();
    Map<String, Long> sizes = new LinkedHashMap<>();
    counts.entrySet().stream()
        .filter(one -> !one.getKey().equals(NONE))
        .sorted(Map.Entry.comparingByKey(PointSet::compare))
        .forEach(one -> sizes.merge(one.getKey().toString(), one.getValue(), Long::sum));
    long unlabelled = between == Between.UNLABELLED ? counts.getOrDefault(NONE, 0L) : 0;
    List<String> notes = new ArrayList<>();
    long unusable = total - unlabelled - sum(sizes);
    if (unusable > 0) {
      notes.add(
          "Warning: "
              + unusable
              + " point(s) are not finite"
              + (unlabelled > 0 ? "" : " or have no label")
              + ", and are not used.");
    }
    if (between == Between.UNLABELLED && (unlabelled == 0 || sizes.size() < 2)) {
      throw new BadInputException(
          "--between unlabelled needs points of two classes, and points with an empty label. There are %d class(es) and %d such points."
              .formatted(sizes.size(), unlabelled));
    }
    List<String> lone =
        sizes.entrySet().stream()
            .filter(one -> options.staysInClass() && one.getValue() < 2)
            .map(Map.Entry::getKey)
            .toList();
    lone.forEach(sizes::remove);
    if (!lone.isEmpty()) {
      notes.add(
          "Warning: %d class(es) have only one point, and get no samples. The first is '%s'."
              .formatted(lone.size(), lone.get(0)));
    }
    if (sum(sizes) < 2 || (between == Between.CLASSES && sizes.size() < 2)) {
      throw new BadInputException(
          between == Between.CLASSES
              ? "--between classes needs two classes, and there are " + sizes.size() + "."
              : "No two usable points can be paired."
                  + (options.labelColumn() == null
                      ? ""
                      : " Does --label-column name a column of classes?"));
    }
    return new ClassSizes(sizes, unlabelled, notes);
  }

  static long sum(Map<String, Long> counts) {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  /** How many samples each class gets. */
  Map<String, Long> quotas(AugmentOptions options) {
    long[] dealt =
        Quotas.deal(
            sizes.values().stream().mapToLong(Long::longValue).toArray(),
            options.count(),
            options.balance());
    Map<String, Long> quotas = new LinkedHashMap<>();
    sizes.keySet().forEach(label -> quotas.put(label, dealt[quotas.size()]));
    return quotas;
  }
}
