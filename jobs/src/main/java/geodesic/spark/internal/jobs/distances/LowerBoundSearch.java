package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.io.Candidate;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Measures pairs with a function, and proposes candidates by their straight lines, which are lower
 * bounds.
 */
record LowerBoundSearch(TablePoints table, BiFunction<int[], int[], List<Distance>> measuring)
    implements PairDistances {
  @Override
  public List<Distance> measure(int[] sources, int[] targets) {
    return measuring.apply(sources, targets);
  }

  @Override
  public boolean[] areUsable(int from, int to) {
    List<Distance> selves = table.check(Arrays.copyOfRange(table.sources.points(), from, to));
    boolean[] usable = new boolean[selves.size()];
    for (int i = 0; i < usable.length; i++) {
      usable[i] = !Double.isNaN(selves.get(i).distance());
    }
    return usable;
  }

  @Override
  public Iterator<Candidate> candidates(int source, int wanted, int most, double radius) {
    return stream(source, most).takeWhile(candidate -> candidate.bound() <= radius).iterator();
  }

  /**
   * The radius holds the wanted number of targets for certain, and about as many as may be tried.
   */
  @Override
  public double radius(int source, int wanted, int most, double share) {
    int rank = (int) Math.max(wanted + 1, Math.ceil(most * share));
    return stream(source, rank)
        .skip(rank - 1L)
        .mapToDouble(Candidate::bound)
        .findFirst()
        .orElse(Double.POSITIVE_INFINITY);
  }

  @Override
  public double certainUpTo(double radius) {
    return radius;
  }

  private Stream<Candidate> stream(int source, int enough) {
    return StreamSupport.stream(
        Spliterators.spliteratorUnknownSize(table.candidates(source, enough), Spliterator.ORDERED),
        false);
  }
}
