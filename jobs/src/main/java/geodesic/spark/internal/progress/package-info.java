/** What a user sees while a job runs. Internal: may change in any release. */
package geodesic.spark.internal.progress;
