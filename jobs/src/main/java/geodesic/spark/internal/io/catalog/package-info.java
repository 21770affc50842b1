/** Tables of the user's catalog, such as Iceberg, Delta and Hive tables, which Spark reads. */
package geodesic.spark.internal.io.catalog;
