/** Reads and resamples PNG and JPEG images. */
package geodesic.spark.internal.io.image;
