/**
 * Reads finished outputs in one JVM, without Spark, and writes single files from them. Internal:
 * may change in any release.
 */
package geodesic.spark.internal.io.stored;
