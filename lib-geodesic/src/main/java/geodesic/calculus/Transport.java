package geodesic.calculus;

import geodesic.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * A vector that was carried along a geodesic. Without one, the numbers are NaN.
 *
 * @param status that of the geodesic, unless the vector itself is at fault
 * @param velocity along the manifold at the target; or empty
 * @param length its length under the metric, which the transport keeps
 * @param removed the straight-line length of the part that lay across the manifold at the source
 * @param message what went wrong, if anything
 */
public record Transport(
    Status status, double[] velocity, double length, double removed, @Nullable String message) {}
