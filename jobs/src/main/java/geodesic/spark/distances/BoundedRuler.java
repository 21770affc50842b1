package geodesic.spark.distances;

import geodesic.spark.internal.io.Candidate;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;

/** A ruler that takes a source's candidates in the order of their straight lines. */
record BoundedRuler(Field field, BiFunction<int[], int[], List<Measure>> measuring)
    implements Ruler {
  @Override
  public List<Measure> measure(int[] sources, int[] targets) {
    return measuring.apply(sources, targets);
  }

  @Override
  public boolean[] areUsable(int from, int to) {
    List<Measure> selves = field.check(Arrays.copyOfRange(field.sources.points(), from, to));
    boolean[] usable = new boolean[selves.size()];
    for (int i = 0; i < usable.length; i++) {
      usable[i] = !Double.isNaN(selves.get(i).distance());
    }
    return usable;
  }

  @Override
  public Iterator<Candidate> candidates(int source, int wanted, int most) {
    return field.candidates(source, most);
  }
}
