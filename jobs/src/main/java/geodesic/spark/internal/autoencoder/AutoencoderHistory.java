package geodesic.spark.internal.autoencoder;

import geodesic.spark.internal.training.Training.Round;
import java.util.List;

/**
 * How an autoencoder was made. It is stored in the description, for people to read.
 *
 * @param rows the distinct rows in the input; an estimate beyond the sample's size
 * @param pairs the usable pairs with a distance
 * @param rounds the share of the variance that the reconstruction misses, after each round
 * @param heldOut the figures at the end, on rows and pairs that were not trained on
 * @param warnings why the autoencoder may not deserve trust
 */
public record AutoencoderHistory(
    long rows,
    long pairs,
    int width,
    int depth,
    Schedule schedule,
    long seed,
    List<Round> rounds,
    AutoencoderScore heldOut,
    List<String> warnings) {
  /** The steps that each worker took, the rows in each, and the peak learning rate. */
  public record Schedule(int steps, int batch, double learningRate, int workers) {}
}
