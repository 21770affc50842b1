/** Path energies under any metric, and their minimisation. Internal: may change in any release. */
package geodesic.internal.energy;
