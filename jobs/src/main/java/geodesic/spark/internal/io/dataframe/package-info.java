/** Inputs whose columns have types, and that Spark reads as a DataFrame: Parquet and tables. */
package geodesic.spark.internal.io.dataframe;
