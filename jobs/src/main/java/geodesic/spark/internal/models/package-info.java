/** Models on Hadoop's file systems. */
package geodesic.spark.internal.models;
