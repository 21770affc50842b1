/** Finds the files of an input, chooses its columns, and hands its rows to Spark. */
package geodesic.spark.internal.io;
