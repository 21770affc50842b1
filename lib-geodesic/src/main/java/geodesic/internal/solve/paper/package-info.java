/** The paper's Algorithm 1, as it is published. Internal: may change in any release. */
package geodesic.internal.solve.paper;
