/** Models on Hadoop's file systems. Internal: may change in any release. */
package geodesic.spark.internal.models;
