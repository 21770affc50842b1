package geodesic.internal.solve.rough;

import org.jspecify.annotations.Nullable;

/**
 * A path as a {@link RouteRelaxation} leaves it, in normalised coordinates. The arrays have an
 * entry for each node.
 *
 * @param sigmas the projection's sigma
 * @param levels the longest that zeta may be across the path
 * @param violation the most by which a node exceeds its level
 * @param fault why it does not count as converged, if it does not
 */
public record RelaxedPath(
    float[][] nodes,
    float[] sigmas,
    float[] levels,
    double violation,
    int iterations,
    @Nullable String fault) {

  /** The same nodes with another outcome. */
  RelaxedPath with(double newViolation, int newIterations, @Nullable String newFault) {
    return new RelaxedPath(nodes, sigmas, levels, newViolation, newIterations, newFault);
  }
}
