/**
 * The implementations of a pair's steps: locate its ends, route, relax and measure. {@link
 * geodesic.internal.solve.LandmarkSolver} assembles them for clean data, and {@link
 * geodesic.internal.solve.GraphSolver} for rough data. Internal: may change in any release.
 */
package geodesic.internal.solve;
