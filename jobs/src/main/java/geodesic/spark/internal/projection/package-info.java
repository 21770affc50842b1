/** A user's network as the projection onto a manifold. */
package geodesic.spark.internal.projection;
