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
  /** The fault of a path that misses its constraint. */
  public static final String OFF_THE_DATA = "the path leaves the data";

  /** The fault of a path that was still changing after so many steps. */
  public static String unsettled(int steps) {
    return "the tolerance was not met in " + steps + " steps";
  }

  /**
   * Compares two paths. One without a fault beats one with a fault, and otherwise the shorter wins.
   */
  public static boolean isBetter(
      @Nullable String fault, double length, @Nullable String otherFault, double otherLength) {
    if ((fault == null) != (otherFault == null)) {
      return fault == null;
    }
    return length < otherLength;
  }

  /** Paths one after another, joined by straight lines. */
  public static DiscretePath bridged(List<DiscretePath> parts) {
    return new DiscretePath(
        parts.stream().flatMap(part -> Arrays.stream(part.positions)).toArray(double[][]::new),
        parts.stream().mapToDouble(DiscretePath::violation).max().orElse(0),
        parts.stream().mapToInt(DiscretePath::iterations).sum(),
        "the path bridges " + (parts.size() - 1) + " gap(s) between separate pieces of the data");
  }
}
