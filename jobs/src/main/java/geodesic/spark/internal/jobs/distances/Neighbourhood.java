package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.Tally;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;

/**
 * A source's nearest targets, as far as some blocks of them show.
 *
 * @param nearest in the order of {@link Neighbour#ORDER}
 * @param certainUpTo no target that the search left out is nearer than this
 */
record Neighbourhood(Object source, List<Neighbour> nearest, double certainUpTo)
    implements Serializable {
  /**
   * A target with its entry.
   *
   * @param bound its bound as a candidate; infinite for a filler, which only brings the rows up to
   *     k
   */
  record Neighbour(Object id, Distance distance, double bound) implements Serializable {
    /**
     * By increasing distance, and those without one last. Ties go by their bounds and then by their
     * ids, so the order does not depend on the blocks in which they were found.
     */
    static final Comparator<Neighbour> ORDER =
        Comparator.<Neighbour>comparingDouble(one -> one.distance.sortKey())
            .thenComparingDouble(Neighbour::bound)
            .thenComparing(Neighbour::id, PointSet::compare);
  }

  /** The k nearest of this and another. A target can lie in several blocks. */
  Neighbourhood merge(Neighbourhood other, int k) {
    Map<Object, Neighbour> byId = new HashMap<>();
    Stream.concat(nearest.stream(), other.nearest.stream())
        .forEach(one -> byId.merge(one.id, one, BinaryOperator.minBy(Neighbour.ORDER)));
    return new Neighbourhood(
        source,
        byId.values().stream().sorted(Neighbour.ORDER).limit(k).toList(),
        Math.min(certainUpTo, other.certainUpTo));
  }

  /** Whether the search ended so early that a nearer target may exist. */
  boolean isCutShort() {
    return nearest.get(nearest.size() - 1).distance.sortKey() > certainUpTo;
  }

  /** Counts the rows and returns them. */
  List<Row> rows(TableWork work, Tally tally) {
    boolean isCutShort = isCutShort();
    List<Row> rows = new ArrayList<>();
    for (Neighbour one : nearest) {
      Distance distance = one.distance;
      boolean isUnsure = isCutShort && Double.isFinite(distance.sortKey());
      if (isUnsure && distance.message() == null) {
        String doubt =
            "a nearer point may exist: the search ended after " + work.candidates() + " candidates";
        distance = new Distance(distance.status(), distance.distance(), doubt);
      }
      tally.add(distance.status(), isUnsure);
      rows.add(distance.row(source, one.id, work.areEstimates(), rows.size() + 1));
    }
    return rows;
  }
}
