package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.jobs.distances.PairDistances.Candidate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds sources' nearest targets in one block. A source's candidates are measured in the order of
 * their lower bounds, until the next bound is no less than the k-th distance found.
 */
record Neighbours(TablePoints table, PairDistances distances, int k, int mostCandidates) {
  private record Found(int target, Distance measure) {
    double key() {
      return measure.sortKey();
    }
  }

  /** The search of one source. */
  private final class Search {
    private final int source;
    private final Iterator<Candidate> candidates;
    private final List<Found> best = new ArrayList<>();
    private int left;
    private final double radius;
    private double certainUpTo;

    /** A source that is not on the data still gets its rows, from its first candidates. */
    Search(int source, boolean isUsable, double radius) {
      this.radius = radius;
      certainUpTo = distances.certainUpTo(radius);
      this.source = source;
      left = isUsable ? mostCandidates : k;
      candidates =
          Vectors.isFinite(table.sources.points()[source])
              ? distances.candidates(source, k, left + 2, radius)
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
        } else if (!table.isSame(source, next.target())) {
          if (left-- == 0) {
            certainUpTo = Math.min(certainUpTo, next.bound());
          } else {
            targets.add(next.target());
          }
        }
      }
      return targets;
    }

    /** Targets that are no candidates, to make up the number where those were too few. */
    List<Integer> fillers() {
      if (best.size() == k || Double.isFinite(radius)) {
        return List.of();
      }
      Set<Integer> taken = best.stream().map(Found::target).collect(Collectors.toSet());
      return IntStream.range(0, table.targets.size())
          .filter(target -> !taken.contains(target) && !table.isSame(source, target))
          .limit(k - best.size())
          .boxed()
          .toList();
    }

    Neighbourhood result() {
      return new Neighbourhood(
          table.sources.ids()[source],
          best.stream()
              .map(
                  found ->
                      new Neighbourhood.Neighbour(table.targets.ids()[found.target], found.measure))
              .toList(),
          certainUpTo);
    }

    void accept(List<Integer> targets, Iterator<Distance> measures) {
      targets.forEach(target -> best.add(new Found(target, measures.next())));
      // The sort is stable, so equals stay in the order of their bounds.
      best.sort(Comparator.comparingDouble(Found::key));
      best.subList(Math.min(k, best.size()), best.size()).clear();
    }
  }

  /**
   * The neighbourhoods of the sources from one place up to another.
   *
   * @param radii how far each source looks, by its place
   */
  List<Neighbourhood> find(int from, int to, IntToDoubleFunction radii) {
    List<Search> searches = new ArrayList<>();
    for (boolean isUsable : distances.areUsable(from, to)) {
      int source = from + searches.size();
      searches.add(new Search(source, isUsable, radii.applyAsDouble(source)));
    }
    for (List<Search> open = searches; !open.isEmpty(); ) {
      open = advance(open, Search::propose);
    }
    advance(searches, Search::fillers);
    return searches.stream().map(Search::result).toList();
  }

  /** Measures what each search asks for, all at once. Returns those that asked for something. */
  private List<Search> advance(List<Search> searches, Function<Search, List<Integer>> asking) {
    List<List<Integer>> asked = searches.stream().map(asking).toList();
    int[] sources =
        IntStream.range(0, searches.size())
            .flatMap(n -> asked.get(n).stream().mapToInt(target -> searches.get(n).source))
            .toArray();
    int[] targets = asked.stream().flatMap(List::stream).mapToInt(target -> target).toArray();
    Iterator<Distance> measures = distances.measure(sources, targets).iterator();
    List<Search> open = new ArrayList<>();
    for (int n = 0; n < searches.size(); n++) {
      if (!asked.get(n).isEmpty()) {
        searches.get(n).accept(asked.get(n), measures);
        open.add(searches.get(n));
      }
    }
    return open;
  }
}
