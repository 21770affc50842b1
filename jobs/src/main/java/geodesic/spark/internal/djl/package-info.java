/** DJL's engines, and users' models on them. Internal: may change in any release. */
package geodesic.spark.internal.djl;
