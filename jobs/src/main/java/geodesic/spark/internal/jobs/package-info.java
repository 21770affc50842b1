/** What a job gets from its caller. Each job has a package below this one. */
package geodesic.spark.internal.jobs;
