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
  /** So many points search together, so that each cell gets a good many at a time. */
  private static final int MOST_ASKING = 16_384;

  private static final int MOST_NUMBERS = 1 << 22;

  /** The order in which the shuffle delivers is not fixed. Points that do not ask lead copies. */
  private static final Comparator<Visit> ORDER =
      (a, b) -> {
        if (a.probes()[0] != b.probes()[0]) {
          return Integer.compare(a.probes()[0], b.probes()[0]);
        }
        return a.point().asks() != b.point().asks()
            ? Boolean.compare(a.point().asks(), b.point().asks())
            : Long.compare(a.point().key(), b.point().key());
      };

  private final List<Visit> members = new ArrayList<>();
  private final KeyIndex places;
  private final CellSearch search;

  /** A point's nearest members, by their places. A member is among its own. */
  public record Answer(Placed asker, Nearest nearest) {}

  /**
   * Lays the members out.
   *
   * @param points of the whole set, or 0 to look for no near-copies
   * @param isSample whether a key is that of one of the model's samples
   */
  public Shard(List<Visit> arrived, int cells, long points, LongPredicate isSample) {
    places = new KeyIndex(arrived.size());
    for (Visit visit : arrived.stream().sorted(ORDER).toList()) {
      if (places.add(visit.point().key()) == members.size()) {
        members.add(visit);
      }
    }
    search =
        new CellSearch(
            positions(members),
            probes(members),
            new CellSearch.Whole(points, cells, place -> isSample.test(places.key(place))));
  }

  public int size() {
    return members.size();
  }

  public Placed member(int place) {
    return members.get(place).point();
  }

  long key(int place) {
    return places.key(place);
  }

  CellSearch search() {
    return search;
  }

  /** So many nearest of the members that ask and are no near-copies, and then of the guests. */
  public Iterator<Answer> answers(Iterator<Visit> guests, int count) {
    Iterator<Visit> own =
        IntStream.range(0, size())
            .filter(place -> member(place).asks() && search.leader(place) == place)
            .mapToObj(members::get)
            .iterator();
    KeyIndex seen = new KeyIndex(size());
    Iterator<Visit> distinct =
        IteratorUtils.filteredIterator(
            guests, guest -> seen.size() == seen.add(guest.point().key()));
    return new Batches<>(
        IteratorUtils.<Visit>chainedIterator(own, distinct),
        MOST_NUMBERS,
        visit -> Math.max(MOST_NUMBERS / MOST_ASKING, visit.point().position().length + 2 * count),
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
