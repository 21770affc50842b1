/**
 * Triangle meshes: their files, and more shapes from a few. Internal: may change in any release.
 */
package geodesic.spark.internal.meshes;
