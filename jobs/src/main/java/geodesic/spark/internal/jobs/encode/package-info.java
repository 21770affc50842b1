/** Turns data into latent points, with PCA, an autoencoder, a network or a pretrained model. */
package geodesic.spark.internal.jobs.encode;
