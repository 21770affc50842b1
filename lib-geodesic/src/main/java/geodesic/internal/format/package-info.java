/** File formats. Internal: may change in any release. */
package geodesic.internal.format;
