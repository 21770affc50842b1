/**
 * The steps of a pair on the neighbour graph: locate its ends, find their route, and relax it.
 * Internal: may change in any release.
 */
package geodesic.internal.solve;
