/** Shortest paths between points. Start at {@link geodesic.solver.GeodesicSolver}. */
package geodesic.solver;
