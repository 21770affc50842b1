/** Tables as single files for other tools. No Spark here. */
package geodesic.spark.internal.jobs.export;
