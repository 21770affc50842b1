/** Small linear algebra, neighbours and tangent frames. Internal: may change in any release. */
package geodesic.internal.linalg;
