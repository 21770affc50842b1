package geodesic.calculus;

import geodesic.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * A point's nearest place on the manifold.
 *
 * @param status {@code OFF_MANIFOLD} for a point that is far from the data; it is projected too
 * @param point the projection; empty if the status is {@code INVALID}
 * @param distance the straight-line distance to the projection, whatever the metric; else NaN
 * @param dimension the number of directions in which the manifold extends there; else 0
 * @param message what went wrong, if anything
 */
public record Projection(
    Status status, double[] point, double distance, int dimension, @Nullable String message) {}
