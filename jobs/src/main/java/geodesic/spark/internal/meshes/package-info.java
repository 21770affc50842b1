/** Triangle meshes: their files, and more shapes from a few. */
package geodesic.spark.internal.meshes;
