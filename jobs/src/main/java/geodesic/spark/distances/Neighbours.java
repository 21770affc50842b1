package geodesic.spark.distances;

import geodesic.internal.geometry.Vectors;
import geodesic.spark.distances.Ruler.Candidate;
import geodesic.spark.stream.Tally;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;

/**
 * The rows of a top-k table. A source's candidates are measured in the order of their lower bounds,
 * until the next bound is no less than the k-th distance found.
 */
record Neighbours(
    Field field, Ruler ruler, int k, int mostCandidates, boolean areEstimates, Tally tally) {
  private record Found(int target, Measure measure) {
    /** Entries without a distance come last. */
    double key() {
      return Double.isNaN(measure.distance()) ? Double.POSITIVE_INFINITY : measure.distance();
    }
  }

  /** The search of one source. */
  private final class Quest {
    private final int source;
    private final Iterator<Candidate> candidates;
    private final List<Found> best = new ArrayList<>();
    private int left;
    private boolean isCutShort;

    /** A source that is not on the data still gets its rows, from its first candidates. */
    Quest(int source, boolean isUsable) {
      this.source = source;
      left = isUsable ? mostCandidates : k;
      candidates =
          Vectors.isFinite(field.sources.points()[source])
              ? ruler.candidates(source, k, left + 2)
              : Collections.emptyIterator();
    }

    /** The next targets to measure; none once the search is over. */
    List<Integer> propose() {
      double limit = best.size() < k ? Double.POSITIVE_INFINITY : best.get(k - 1).key();
      int wanted = best.isEmpty() ? k : 1 + k / 4;
      List<Integer> targets = new ArrayList<>();
      while (left >= 0 && targets.size() < wanted && candidates.hasNext()) {
        Candidate next = candidates.next();
        if (next.bound() >= limit) {
          left = -1;
        } else if (!field.isSame(source, next.target())) {
          isCutShort = left-- == 0;
          if (!isCutShort) {
            targets.add(next.target());
          }
        }
      }
      return targets;
    }

    /** Targets that are no candidates, to make up the number where those were too few. */
    List<Integer> fillers() {
      Set<Integer> taken = best.stream().map(Found::target).collect(Collectors.toSet());
      return IntStream.range(0, field.targets.size())
          .filter(target -> !taken.contains(target) && !field.isSame(source, target))
          .limit(k - best.size())
          .boxed()
          .toList();
    }

    void accept(List<Integer> targets, Iterator<Measure> measures) {
      targets.forEach(target -> best.add(new Found(target, measures.next())));
      // The sort is stable, so equals stay in the order of their bounds.
      best.sort(Comparator.comparingDouble(Found::key));
      best.subList(Math.min(k, best.size()), best.size()).clear();
    }
  }

  /** The rows of the sources from one place up to another. */
  List<Row> rows(long from, long to) {
    List<Quest> quests = new ArrayList<>();
    for (boolean isUsable : ruler.areUsable((int) from, (int) to)) {
      quests.add(new Quest((int) from + quests.size(), isUsable));
    }
    for (List<Quest> open = quests; !open.isEmpty(); ) {
      open = advance(open, Quest::propose);
    }
    advance(quests, Quest::fillers);

    List<Row> rows = new ArrayList<>();
    for (Quest quest : quests) {
      int rank = 0;
      for (Found found : quest.best) {
        Measure measure = found.measure;
        boolean isUnsure = quest.isCutShort && Double.isFinite(found.key());
        if (isUnsure && measure.message() == null) {
          String doubt =
              "a nearer point may exist: the search ended after " + mostCandidates + " candidates";
          measure = new Measure(measure.status(), measure.distance(), doubt);
        }
        tally.add(measure.status(), isUnsure);
        rows.add(
            measure.row(
                field.sources.ids()[quest.source],
                field.targets.ids()[found.target],
                areEstimates,
                ++rank));
      }
    }
    return rows;
  }

  /** Measures what each search asks for, all at once. Returns those that asked for something. */
  private List<Quest> advance(List<Quest> quests, Function<Quest, List<Integer>> asking) {
    List<List<Integer>> asked = quests.stream().map(asking).toList();
    int[] sources =
        IntStream.range(0, quests.size())
            .flatMap(n -> asked.get(n).stream().mapToInt(target -> quests.get(n).source))
            .toArray();
    int[] targets = asked.stream().flatMap(List::stream).mapToInt(target -> target).toArray();
    Iterator<Measure> measures = ruler.measure(sources, targets).iterator();
    List<Quest> open = new ArrayList<>();
    for (int n = 0; n < quests.size(); n++) {
      if (!asked.get(n).isEmpty()) {
        quests.get(n).accept(asked.get(n), measures);
        open.add(quests.get(n));
      }
    }
    return open;
  }
}
