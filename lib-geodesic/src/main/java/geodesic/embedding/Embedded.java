package geodesic.embedding;

import geodesic.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * A point's vector.
 *
 * @param status {@code OFF_MANIFOLD} for a point that is far from the data; it has a vector too
 * @param vector empty if the status is {@code INVALID}
 * @param message what went wrong, if anything
 */
public record Embedded(Status status, float[] vector, @Nullable String message) {}
