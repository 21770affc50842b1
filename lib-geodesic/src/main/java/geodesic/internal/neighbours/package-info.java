/** The search for nearest neighbours. Internal: may change in any release. */
package geodesic.internal.neighbours;
