/** Reads finished outputs in one JVM, without Spark, and writes single files from them. */
package geodesic.spark.internal.io.stored;
