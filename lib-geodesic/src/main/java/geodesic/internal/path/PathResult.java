package geodesic.internal.path;

import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The result for one pair, in the user's units, as the solvers pass it on. Users see it as a {@code
 * Geodesic}, which describes the parts.
 *
 * @param path the nodes that are shown
 * @param places where each of them lies on the curve: a node's index plus a share of the next
 *     segment
 * @param curve all the nodes that were solved for
 * @param hasShortcuts whether it needs more segments to follow the metric
 */
public record PathResult(
    Status status,
    double[][] path,
    double[] places,
    Polyline curve,
    double length,
    double energy,
    double residual,
    int iterations,
    @Nullable String message,
    boolean hasShortcuts) {
  private static final String SHORTCUTS =
      "the metric changes too much within a segment, so more segments may find a shorter path";

  /** The result for a pair that has no path. */
  public static PathResult without(Status status, String message) {
    Polyline none = new Polyline(new double[0][], new double[0]);
    return new PathResult(
        status,
        none.points(),
        new double[0],
        none,
        Double.NaN,
        Double.NaN,
        Double.NaN,
        0,
        message,
        false);
  }

  /** This result, marked as needing more segments to follow the metric or the data. */
  public PathResult withShortcuts() {
    String note = message == null && path.length > 0 ? SHORTCUTS : message;
    return new PathResult(
        status, path, places, curve, length, energy, residual, iterations, note, path.length > 0);
  }

  /** This result with another length, and the energy of a path of that length at even speed. */
  public PathResult withLength(double distance) {
    return new PathResult(
        status,
        path,
        places,
        curve,
        distance,
        distance * distance,
        residual,
        iterations,
        message,
        false);
  }

  /**
   * This result, or a failed one if it converged but the midpoints of its chords are not all on the
   * data.
   */
  public PathResult withChordsChecked(Predicate<double[][]> areOnData) {
    if (status != Status.CONVERGED) {
      return this;
    }
    double[][] middles = new double[path.length - 1][];
    Arrays.setAll(middles, k -> Vectors.between(path[k], path[k + 1], 0.5));
    if (areOnData.test(middles)) {
      return this;
    }
    String why =
        "the length and the nodes are right, but with so few segments the lines between the"
            + " nodes leave the data; use "
            + segmentsNeeded();
    return failed(why);
  }

  /** This result as one that did not converge. */
  public PathResult failed(String why) {
    return new PathResult(
        Status.NOT_CONVERGED,
        path,
        places,
        curve,
        length,
        energy,
        residual,
        iterations,
        why,
        false);
  }

  /** This result with another residual. */
  public PathResult withResidual(double missed) {
    return new PathResult(
        status, path, places, curve, length, energy, missed, iterations, message, hasShortcuts);
  }

  /** How many segments were solved for. */
  public int segmentsNeeded() {
    return Math.max(0, curve.points().length - 1);
  }
}
