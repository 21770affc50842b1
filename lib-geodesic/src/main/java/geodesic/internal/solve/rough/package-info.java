/** Turns a route over the neighbour graph into a path that the learned projection steers. */
package geodesic.internal.solve.rough;
