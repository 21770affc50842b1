/** The paper's autoencoders once they are trained, and their files. */
package geodesic.spark.internal.autoencoder;
