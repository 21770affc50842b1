/**
 * Small vectors, matrices and polylines, and normalised coordinates. Internal: may change in any
 * release.
 */
package geodesic.internal.linalg;
