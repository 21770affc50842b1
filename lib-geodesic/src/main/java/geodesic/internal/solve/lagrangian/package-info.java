/** The augmented Lagrangian and its constraints. Internal: may change in any release. */
package geodesic.internal.solve.lagrangian;
