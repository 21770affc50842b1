package geodesic.spark.internal.report;

import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import geodesic.spark.internal.io.stored.StoredCells;
import geodesic.spark.internal.io.stored.StoredTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * What a report takes from a table of paths.
 *
 * @param pairs some of the pairs that have a path
 * @param failures a few pairs of each other status than converged, with their messages
 */
record PathSample(
    Map<String, Long> statusCounts,
    List<Report.Pair> pairs,
    double[] residuals,
    List<Report.Failure> failures) {
  private static final List<String> WITH_PATH =
      List.of("source", "target", "status", "length", "path");
  private static final List<String> WITH_OUTCOME =
      List.of("source", "target", "status", "residual", "message");

  /** The paths that are read: enough to judge their shapes, in bounded memory. */
  private static final int PATHS = 400;

  /** Rows without their paths are small, and many are needed to find a rare failure. */
  private static final int OUTCOMES = 100_000;

  /** Enough for a histogram. */
  private static final int RESIDUALS = 2000;

  /** The messages of one status are much alike. */
  private static final int FAILURES_OF_A_STATUS = 2;

  /** The pairs that the page offers for a closer look. */
  private static final int SHOWN = 8;

  static PathSample of(StoredTable table) {
    table.require(WITH_PATH, "a table of paths");
    table.require(WITH_OUTCOME, "a table of paths");
    List<Report.Pair> pairs =
        table.sample(WITH_PATH, PATHS).stream()
            .filter(row -> row[4] instanceof List<?> nodes && nodes.size() > 1)
            .map(PathSample::pair)
            .toList();
    List<Object[]> outcomes = table.sample(WITH_OUTCOME, OUTCOMES);
    double[] all =
        outcomes.stream()
            .mapToDouble(r -> StoredCells.number(r[3]))
            .filter(Double::isFinite)
            .toArray();
    int kept = Math.min(RESIDUALS, all.length);
    return new PathSample(
        statusCounts(table),
        pairs,
        IntStream.range(0, kept).mapToDouble(i -> all[i * all.length / kept]).toArray(),
        failures(outcomes));
  }

  private static Report.Pair pair(Object[] row) {
    return new Report.Pair(
        String.valueOf(row[0]),
        String.valueOf(row[1]),
        String.valueOf(row[2]),
        StoredCells.number(row[3]),
        ((List<?>) row[4]).stream().map(StoredCells::vector).toArray(double[][]::new));
  }

  /** From the table's record, or by reading the column if the record does not cover the rows. */
  private static Map<String, Long> statusCounts(StoredTable table) {
    Map<String, Long> counts = new TreeMap<>(table.made().counts());
    counts.keySet().retainAll(Arrays.stream(Status.values()).map(Status::label).toList());
    if (counts.values().stream().mapToLong(Long::longValue).sum() != table.rows()) {
      counts.clear();
      table.forEach(List.of("status"), row -> counts.merge(String.valueOf(row[0]), 1L, Long::sum));
    }
    return counts;
  }

  private static List<Report.Failure> failures(List<Object[]> outcomes) {
    Map<String, Integer> seen = new HashMap<>();
    List<Report.Failure> failures = new ArrayList<>();
    for (Object[] row : outcomes) {
      String status = String.valueOf(row[2]);
      if (row[4] instanceof String message
          && seen.merge(status, 1, Integer::sum) <= FAILURES_OF_A_STATUS) {
        failures.add(
            new Report.Failure(String.valueOf(row[0]), String.valueOf(row[1]), status, message));
      }
    }
    failures.sort(Comparator.comparing(Report.Failure::status));
    return failures;
  }

  long count(Status status) {
    return statusCounts.getOrDefault(status.label(), 0L);
  }

  long total() {
    return statusCounts.values().stream().mapToLong(Long::longValue).sum();
  }

  List<Report.Pair> converged() {
    return pairs.stream().filter(pair -> pair.status().equals(Status.CONVERGED.label())).toList();
  }

  /** A spread over the half of the pairs whose geodesics differ most from straight lines. */
  List<Report.Pair> shown() {
    List<Report.Pair> sorted =
        new ArrayList<>(converged().size() < 2 * SHOWN ? pairs : converged());
    sorted.sort(Comparator.comparingDouble(pair -> chord(pair) - drawnLength(pair)));
    int stride = Math.max(1, sorted.size() / 2 / SHOWN);
    return IntStream.range(0, Math.min(SHOWN, sorted.size()))
        .mapToObj(i -> sorted.get(i * stride + stride / 2))
        .toList();
  }

  static double chord(Report.Pair pair) {
    return Vectors.distance(pair.path()[0], pair.path()[pair.path().length - 1]);
  }

  /** From node to node in the latent space, whatever the metric. */
  static double drawnLength(Report.Pair pair) {
    return Polyline.of(pair.path()).length();
  }
}
