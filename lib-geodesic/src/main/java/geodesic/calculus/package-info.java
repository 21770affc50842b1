/**
 * The exponential map, the logarithm, parallel transport, means, projection and curvature. {@link
 * geodesic.calculus.Calculus} has them all.
 */
package geodesic.calculus;
