/** A user's network as the projection onto a manifold. Internal: may change in any release. */
package geodesic.spark.internal.projection;
