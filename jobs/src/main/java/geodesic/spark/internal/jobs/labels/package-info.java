/** What the jobs share that use labels: which rows have one, and which are copies of others. */
package geodesic.spark.internal.jobs.labels;
