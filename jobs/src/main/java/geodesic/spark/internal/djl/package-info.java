/** DJL's engines, and users' models on them. */
package geodesic.spark.internal.djl;
