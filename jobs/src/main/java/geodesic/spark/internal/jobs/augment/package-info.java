/** New samples along geodesics. Internal: may change in any release. */
package geodesic.spark.internal.jobs.augment;
