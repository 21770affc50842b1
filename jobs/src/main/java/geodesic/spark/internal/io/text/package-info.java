/** Reads delimited text, JSON Lines and word vectors. */
package geodesic.spark.internal.io.text;
