/** Opens an input with the reader that its format needs. */
package geodesic.spark.internal.io.reader;
