/** From points back to data. */
package geodesic.spark.internal.jobs.decode;
