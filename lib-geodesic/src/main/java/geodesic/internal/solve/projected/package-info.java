/**
 * Geodesics on a manifold without landmarks, from projected straight lines. Internal: may change in
 * any release.
 */
package geodesic.internal.solve.projected;
