/**
 * Values and directional derivatives of small dense networks, over many points at once. All vector
 * code lives here. Internal: may change in any release.
 */
package geodesic.internal.network;
