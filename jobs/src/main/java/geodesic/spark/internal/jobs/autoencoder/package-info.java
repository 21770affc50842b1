/** Trains the paper's autoencoders. */
package geodesic.spark.internal.jobs.autoencoder;
