package geodesic.spark.internal.jobs.graph;

import geodesic.internal.graph.KeyIndex;
import geodesic.internal.neighbours.CellSearch;
import geodesic.internal.neighbours.Nearest;
import geodesic.spark.internal.jobs.table.Batches;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;

/** The members of one shard of a {@link CellJoin}, ready to be searched. */
public final class Shard {
  /** Queries are searched in large batches, so that each cell is scanned for many at once. */
  private static final int MOST_QUERIES = 16_384;

  /** The most coordinates and results in a batch. */
  private static final int MOST_NUMBERS = 1 << 22;

  /**
   * A fixed order, whatever the shuffle's was. Within a cell the points that have links already
   * come first, so that they become the leaders of their near-copies.
   */
  private static final Comparator<Visit> ORDER =
      Comparator.<Visit>comparingInt(visit -> visit.probes()[0])
          .thenComparing(visit -> visit.point().isQuery())
          .thenComparingLong(visit -> visit.point().key());

  private final List<Visit> members = new ArrayList<>();
  private final KeyIndex keys;
  private final CellSearch search;

  /** A point's nearest members, by their indexes. A query that is a member finds itself too. */
  public record Answer(Placed query, Nearest nearest) {}

  /**
   * Indexes the members. Of several with the same key, one is kept.
   *
   * @param points of the whole set, or 0 to look for no near-copies
   * @param isSample whether a key is that of one of the model's samples
   */
  public Shard(List<Visit> arrived, int cells, long points, LongPredicate isSample) {
    keys = new KeyIndex(arrived.size());
    for (Visit visit : arrived.stream().sorted(ORDER).toList()) {
      if (isNew(keys, visit)) {
        members.add(visit);
      }
    }
    search =
        new CellSearch(
            positions(members),
            probes(members),
            new CellSearch.Whole(points, cells, index -> isSample.test(keys.key(index))));
  }

  /** Adds a point's key to an index, and returns whether it was absent. */
  private static boolean isNew(KeyIndex seen, Visit visit) {
    int before = seen.size();
    return seen.add(visit.point().key()) == before;
  }

  public int size() {
    return members.size();
  }

  public Placed member(int index) {
    return members.get(index).point();
  }

  long key(int index) {
    return keys.key(index);
  }

  CellSearch search() {
    return search;
  }

  /**
   * The {@code count} nearest members of each query: first of the members, except near-copies, and
   * then of the guests.
   */
  public Iterator<Answer> answers(Iterator<Visit> guests, int count) {
    Iterator<Visit> own =
        IntStream.range(0, size())
            .filter(index -> member(index).isQuery() && search.leader(index) == index)
            .mapToObj(members::get)
            .iterator();
    KeyIndex seen = new KeyIndex(size());
    Iterator<Visit> distinct = IteratorUtils.filteredIterator(guests, guest -> isNew(seen, guest));
    return new Batches<>(
        IteratorUtils.<Visit>chainedIterator(own, distinct),
        MOST_NUMBERS,
        visit -> Math.max(MOST_NUMBERS / MOST_QUERIES, visit.point().position().length + 2 * count),
        batch -> {
          Nearest[] found = search.nearest(positions(batch), probes(batch), count);
          return IntStream.range(0, found.length)
              .mapToObj(n -> new Answer(batch.get(n).point(), found[n]))
              .toList();
        });
  }

  private static float[][] positions(List<Visit> visits) {
    return visits.stream().map(visit -> visit.point().position()).toArray(float[][]::new);
  }

  private static int[][] probes(List<Visit> visits) {
    return visits.stream().map(Visit::probes).toArray(int[][]::new);
  }
}
