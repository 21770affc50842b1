package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.jobs.distances.Neighbourhood.Neighbour;
import geodesic.spark.internal.jobs.distances.PairDistances.Candidate;
import java.util.ArrayList;
import java.util.Collections;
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
  /** Beyond its budget, a search may meet the source itself, and reads the next bound. */
  static final int SPARE_CANDIDATES = 2;

  /** The search of one source. */
  private final class Search {
    private final int source;
    private final Iterator<Candidate> candidates;
    private final List<Neighbour> best = new ArrayList<>();
    private final double radius;

    /** How many more candidates may be measured. */
    private int budget;

    private boolean isOver;
    private double certainUpTo;

    /** A source that is not on the data still gets its rows, from its first candidates. */
    Search(int source, boolean isUsable, double radius) {
      this.source = source;
      this.radius = radius;
      certainUpTo = distances.certainUpTo(radius);
      budget = isUsable ? mostCandidates : k;
      candidates = candidates(source, budget + SPARE_CANDIDATES, radius);
    }

    /** The next targets to measure; none once the search is over. */
    List<Candidate> propose() {
      double kthDistance =
          best.size() < k ? Double.POSITIVE_INFINITY : best.get(k - 1).distance().sortKey();
      int wanted = best.isEmpty() ? k : 1 + k / 4;
      List<Candidate> targets = new ArrayList<>();
      while (!isOver && targets.size() < wanted && candidates.hasNext()) {
        Candidate next = candidates.next();
        if (next.bound() >= kthDistance) {
          isOver = true;
        } else if (!table.isSame(source, next.target())) {
          if (budget == 0) {
            isOver = true;
            certainUpTo = Math.min(certainUpTo, next.bound());
          } else {
            budget--;
            targets.add(next);
          }
        }
      }
      return targets;
    }

    /** The first targets by id, to make up the number where the candidates were too few. */
    List<Candidate> fillers() {
      if (best.size() == k || Double.isFinite(radius)) {
        return List.of();
      }
      Set<Object> taken = best.stream().map(Neighbour::id).collect(Collectors.toSet());
      return IntStream.range(0, table.targets.size())
          .filter(
              target ->
                  !taken.contains(table.targets.ids()[target]) && !table.isSame(source, target))
          .limit(k - best.size())
          .mapToObj(target -> new Candidate(target, Double.POSITIVE_INFINITY))
          .toList();
    }

    Neighbourhood result() {
      return new Neighbourhood(table.sources.ids()[source], List.copyOf(best), certainUpTo);
    }

    void accept(List<Candidate> targets, Iterator<Distance> measures) {
      for (Candidate one : targets) {
        best.add(new Neighbour(table.targets.ids()[one.target()], measures.next(), one.bound()));
      }
      best.sort(Neighbour.ORDER);
      best.subList(Math.min(k, best.size()), best.size()).clear();
    }
  }

  private Iterator<Candidate> candidates(int source, int most, double radius) {
    return Vectors.isFinite(table.sources.points()[source])
        ? distances.candidates(source, k, most, radius)
        : Collections.emptyIterator();
  }

  /** Whether a source that cannot be an end is still nearer to some targets than to others. */
  boolean hasCandidates(int source) {
    return candidates(source, 1, Double.POSITIVE_INFINITY).hasNext();
  }

  /** The neighbourhoods of the sources with indexes in [from, to). */
  List<Neighbourhood> find(int from, int to) {
    return find(from, to, source -> Double.POSITIVE_INFINITY);
  }

  /** The same, where {@code radii} gives the search radius of each source, by its index. */
  List<Neighbourhood> find(int from, int to, IntToDoubleFunction radii) {
    List<Search> searches = new ArrayList<>();
    for (boolean isUsable : distances.areUsable(from, to)) {
      int source = from + searches.size();
      searches.add(new Search(source, isUsable, radii.applyAsDouble(source)));
    }
    List<Search> open = searches;
    while (!open.isEmpty()) {
      open = advance(open, Search::propose);
    }
    advance(searches, Search::fillers);
    return searches.stream().map(Search::result).toList();
  }

  /** Measures what each search asks for, all at once. Returns those that asked for something. */
  private List<Search> advance(List<Search> searches, Function<Search, List<Candidate>> asking) {
    List<List<Candidate>> asked = searches.stream().map(asking).toList();
    int[] sources =
        IntStream.range(0, searches.size())
            .flatMap(n -> asked.get(n).stream().mapToInt(target -> searches.get(n).source))
            .toArray();
    int[] targets = asked.stream().flatMap(List::stream).mapToInt(Candidate::target).toArray();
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
