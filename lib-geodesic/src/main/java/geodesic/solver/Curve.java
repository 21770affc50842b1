package geodesic.solver;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A path as the solver left it, in normalised coordinates, with as many nodes as it needed.
 *
 * @param violation the greatest violation of a node's constraint
 * @param fault why it does not count as converged, if it does not
 */
record Curve(double[][] positions, double violation, int iterations, @Nullable String fault) {
  /** Curves one after another, joined by straight lines. */
  static Curve bridged(List<Curve> parts) {
    return new Curve(
        parts.stream().flatMap(part -> Arrays.stream(part.positions)).toArray(double[][]::new),
        parts.stream().mapToDouble(Curve::violation).max().orElse(0),
        parts.stream().mapToInt(Curve::iterations).sum(),
        "the path bridges " + (parts.size() - 1) + " gap(s) between separate pieces of the data");
  }
}
