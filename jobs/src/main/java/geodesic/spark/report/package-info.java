/** The HTML report of a run. No Spark here. Internal: may change in any release. */
package geodesic.spark.report;
