/** The HTML report, and pictures of decoded data. */
package geodesic.spark.internal.report;
