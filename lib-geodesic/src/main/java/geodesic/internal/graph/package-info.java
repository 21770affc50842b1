/**
 * The landmark graph and the neighbour graph, and the routes over them from which paths start.
 * Internal: may change in any release.
 */
package geodesic.internal.graph;
