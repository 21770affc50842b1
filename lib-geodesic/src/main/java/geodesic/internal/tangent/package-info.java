/** Tangent spaces of a manifold. Internal: may change in any release. */
package geodesic.internal.tangent;
