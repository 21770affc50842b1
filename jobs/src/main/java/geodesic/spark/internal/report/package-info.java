/** The HTML report, and pictures of decoded data. Internal: may change in any release. */
package geodesic.spark.internal.report;
