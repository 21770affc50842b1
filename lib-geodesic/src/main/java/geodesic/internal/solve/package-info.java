/**
 * The steps of a pair: locate its ends, route, relax, check and measure. {@link
 * geodesic.internal.solve.LandmarkSolver} takes them on clean data, and {@link
 * geodesic.internal.solve.GraphSolver} on rough data. Internal: may change in any release.
 */
package geodesic.internal.solve;
