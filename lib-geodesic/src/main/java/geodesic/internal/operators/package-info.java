/**
 * The exponential map, the logarithm, parallel transport, means, projection and curvature.
 * Internal: may change in any release.
 */
package geodesic.internal.operators;
