package geodesic.spark.internal.autoencoder;

import org.jspecify.annotations.Nullable;

/**
 * How well an autoencoder does on some rows and pairs. What its kind lacks is null.
 *
 * @param loss the share of the rows' variance that their reconstruction misses
 * @param divergence the mean divergence of a VAE's posterior from its prior, in nats
 * @param activeDimensions the coordinates of a Gaussian VAE whose means vary by over 0.1
 * @param distanceError the median relative error of the distances between codes
 */
public record AutoencoderScore(
    double loss,
    @Nullable Double divergence,
    @Nullable Integer activeDimensions,
    @Nullable Double distanceError) {}
