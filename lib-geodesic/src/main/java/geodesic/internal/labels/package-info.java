/** Infers the classes of points from a few labelled ones. Internal: may change in any release. */
package geodesic.internal.labels;
