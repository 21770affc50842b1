/** Data-parallel training of dense networks. Internal: may change in any release. */
package geodesic.spark.internal.training;
