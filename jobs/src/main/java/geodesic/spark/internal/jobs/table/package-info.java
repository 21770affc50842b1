/**
 * What the jobs share that turn each request into one row: the join on ids, batches, and counts.
 * Internal: may change in any release.
 */
package geodesic.spark.internal.jobs.table;
