package geodesic.spark.internal.jobs.export;

import geodesic.spark.internal.io.stored.StoredCells;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A first pass over a table of pairs: which ids it has, and which pairs lack a distance. */
final class PairSurvey {
  /** The ids along one side of a matrix, in order. */
  static final class Axis {
    final List<Object> ids;
    private final Map<Object, Integer> places = new HashMap<>();

    Axis(Collection<Object> unordered) {
      ids = unordered.stream().sorted(OrderedRows::compare).toList();
      ids.forEach(id -> places.put(id, places.size()));
    }

    int place(Object id) {
      return Objects.requireNonNull(places.get(id), "The table changed while it was read");
    }

    int size() {
      return ids.size();
    }
  }

  final Set<Object> sources = new HashSet<>();
  final Set<Object> targets = new HashSet<>();
  double largest;
  long known;
  long notConverged;
  private final Map<String, Long> lacking = new TreeMap<>();

  PairSurvey(StoredTable table, String distance, Feedback feedback) {
    try (Progress progress = feedback.progress("Scanning", "rows", table.rows())) {
      table.forEach(
          List.of("source", "target", distance, "status"),
          OrderedRows.counting(progress, this::add));
    }
    sources.remove(null);
    targets.remove(null);
  }

  /** Whether a row that starts with source, target and distance has all three. */
  static boolean isKnown(Object[] row) {
    return row[0] != null && row[1] != null && Double.isFinite(StoredCells.number(row[2]));
  }

  private void add(Object[] row) {
    sources.add(row[0]);
    targets.add(row[1]);
    if (isKnown(row)) {
      known++;
      largest = Math.max(largest, StoredCells.number(row[2]));
      notConverged += "not_converged".equals(row[3]) ? 1 : 0;
    } else {
      lacking.merge(String.valueOf(row[3]), 1L, Long::sum);
    }
  }

  Set<Object> allIds() {
    Set<Object> all = new HashSet<>(sources);
    all.addAll(targets);
    return all;
  }

  /** The pairs without a distance by status, such as "3 unreachable"; empty if there are none. */
  String lacking() {
    return lacking.entrySet().stream()
        .map(count -> ExportFiles.grouped(count.getValue()) + " " + count.getKey())
        .collect(Collectors.joining(", "));
  }
}
