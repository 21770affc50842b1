/** What a user sees while a job runs. */
package geodesic.spark.internal.progress;
