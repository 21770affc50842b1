/** From points back to data. Internal: may change in any release. */
package geodesic.spark.internal.jobs.decode;
