/** Tables as single files for other tools. No Spark here. Internal: may change in any release. */
package geodesic.spark.internal.jobs.export;
