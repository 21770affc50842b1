package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.io.Candidate;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;

/** A ruler that takes a source's candidates in the order of their straight lines. */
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
  public Iterator<Candidate> candidates(int source, int wanted, int most) {
    return table.candidates(source, most);
  }
}
