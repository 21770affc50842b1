/** Links all the points on the executors. Internal: may change in any release. */
package geodesic.spark.internal.jobs.graph;
