/** Tables of geodesic distances. Internal: may change in any release. */
package geodesic.spark.internal.jobs.distances;
