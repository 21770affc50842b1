/**
 * Turns a data set into latent points, with a user's network or with PCA. {@link
 * geodesic.spark.encode.EncodeJob} is the way in.
 */
package geodesic.spark.encode;
