/** The relaxation of routes for models of format 2, which must keep the lengths that they gave. */
package geodesic.internal.solve.legacy;
