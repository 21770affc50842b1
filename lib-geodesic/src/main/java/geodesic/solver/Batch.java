package geodesic.solver;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The results of a batch of pairs, of which some are known and others wait for their curves. */
final class Batch {
  private final List<Function<Iterator<Geodesic>, Geodesic>> results = new ArrayList<>();
  private final List<Supplier<Finish.Solved>> curves = new ArrayList<>();

  void add(Geodesic known) {
    results.add(measured -> known);
  }

  /** Adds a pair whose curve is still to be relaxed, and what to do with it once it is measured. */
  void add(Supplier<Finish.Solved> curve, UnaryOperator<Geodesic> last) {
    curves.add(curve);
    results.add(measured -> last.apply(measured.next()));
  }

  /** Measures the curves together, and gives all results in order. */
  List<Geodesic> finish(Finish finish) {
    Iterator<Geodesic> measured =
        finish.geodesics(curves.stream().map(Supplier::get).toList()).iterator();
    return results.stream().map(result -> result.apply(measured)).toList();
  }
}
