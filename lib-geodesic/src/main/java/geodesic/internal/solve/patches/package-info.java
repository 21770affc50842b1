/**
 * The shortcut on thin, smooth data: Newton's method on quadratic patches of the manifold.
 * Internal: may change in any release.
 */
package geodesic.internal.solve.patches;
