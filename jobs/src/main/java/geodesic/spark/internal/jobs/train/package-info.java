/** Learning the projection, data-parallel. Internal: may change in any release. */
package geodesic.spark.internal.jobs.train;
