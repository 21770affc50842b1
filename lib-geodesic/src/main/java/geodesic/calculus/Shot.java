package geodesic.calculus;

import geodesic.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * The geodesic from a point with a given velocity. Without a path, its numbers are NaN.
 *
 * @param status {@code OFF_MANIFOLD} if it starts far from the data, or runs off the data's edge
 * @param path K + 1 nodes at equal times, from exactly the start; or none. If the shot stopped
 *     early, the remaining nodes repeat the place where it did.
 * @param length the length of the path under the metric
 * @param reached the share of the way that the shot went: 1, unless it stopped early
 * @param removed the straight-line length of the velocity's part across the manifold
 * @param message what went wrong, if anything
 */
public record Shot(
    Status status,
    double[][] path,
    double length,
    double reached,
    double removed,
    @Nullable String message) {

  /** The last node; empty if there is no path. */
  public double[] end() {
    return path.length == 0 ? new double[0] : path[path.length - 1];
  }
}
