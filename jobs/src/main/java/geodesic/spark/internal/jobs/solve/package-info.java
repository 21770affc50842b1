/** Fanning pairs out over the executors. Internal: may change in any release. */
package geodesic.spark.internal.jobs.solve;
