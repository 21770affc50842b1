/** Reads Parquet. */
package geodesic.spark.internal.io.parquet;
