/** Moves objects between the driver and the executors, whatever settings the cluster has. */
package geodesic.spark.internal.cluster;
