/** The four steps of a pair, and the loop that takes them. Internal: may change in any release. */
package geodesic.internal.solve.pipeline;
