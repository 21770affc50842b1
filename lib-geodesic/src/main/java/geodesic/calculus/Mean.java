package geodesic.calculus;

import geodesic.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * The Fréchet mean of a group: where the sum of squared geodesic distances is least.
 *
 * @param status {@code NOT_CONVERGED} also if some members lie in another piece of the data, and
 *     {@code UNREACHABLE} if no piece holds most of them
 * @param point on the manifold; or empty
 * @param variance the mean squared distance to the members that were used; or NaN
 * @param used the number of members that are finite, near the data and in the mean's piece of it
 * @param message what went wrong or was left out, if anything
 */
public record Mean(
    Status status, double[] point, double variance, long used, @Nullable String message) {}
