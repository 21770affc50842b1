package geodesic.internal.path;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The results of a batch of pairs, of which some are known and others wait for their paths. */
public final class PendingResults {
  private final List<Function<Iterator<PathResult>, PathResult>> results = new ArrayList<>();
  private final List<Supplier<PathMeasurer.SolvedPath>> curves = new ArrayList<>();

  public void add(PathResult known) {
    results.add(measured -> known);
  }

  /** Adds a pair whose path is still to be relaxed, and what to do with it once it is measured. */
  public void add(Supplier<PathMeasurer.SolvedPath> curve, UnaryOperator<PathResult> last) {
    curves.add(curve);
    results.add(measured -> last.apply(measured.next()));
  }

  /** Measures the paths together, and gives all results in order. */
  public List<PathResult> measure(PathMeasurer measurer) {
    Iterator<PathResult> measured =
        measurer.geodesics(curves.stream().map(Supplier::get).toList()).iterator();
    return results.stream().map(result -> result.apply(measured)).toList();
  }
}
