/** The landmark graph, which gives the solver its starts. Internal: may change in any release. */
package geodesic.internal.graph;
