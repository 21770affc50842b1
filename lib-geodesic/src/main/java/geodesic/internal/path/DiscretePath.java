package geodesic.internal.path;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A path as the solver left it, in normalised coordinates, with as many nodes as it needed.
 *
 * @param violation the greatest violation of a node's constraint
 * @param fault why it does not count as converged, if it does not
 */
public record DiscretePath(
    double[][] positions, double violation, int iterations, @Nullable String fault) {
  /** Paths one after another, joined by straight lines. */
  public static DiscretePath bridged(List<DiscretePath> parts) {
    return new DiscretePath(
        parts.stream().flatMap(part -> Arrays.stream(part.positions)).toArray(double[][]::new),
        parts.stream().mapToDouble(DiscretePath::violation).max().orElse(0),
        parts.stream().mapToInt(DiscretePath::iterations).sum(),
        "the path bridges " + (parts.size() - 1) + " gap(s) between separate pieces of the data");
  }
}
