/** Opens an autoencoder that {@code train-autoencoder} wrote. */
package geodesic.spark.autoencoder;
