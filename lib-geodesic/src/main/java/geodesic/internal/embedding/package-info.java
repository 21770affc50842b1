/**
 * Turns the diffusion metric into one vector for each point. Internal: may change in any release.
 */
package geodesic.internal.embedding;
