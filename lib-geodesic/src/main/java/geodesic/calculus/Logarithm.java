package geodesic.calculus;

import geodesic.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * The velocity with which the shortest path leaves its source. Without one, the numbers are NaN.
 *
 * @param status {@code NOT_CONVERGED} also if a shot with this velocity does not reach the target,
 *     as when the path bends around a hole
 * @param velocity along the manifold at the source; or empty
 * @param length the velocity's length under the metric, which is the geodesic distance
 * @param miss the straight-line distance from the end of that shot to the target's projection
 * @param message what went wrong, if anything
 */
public record Logarithm(
    Status status, double[] velocity, double length, double miss, @Nullable String message) {}
