package geodesic.spark.internal.jobs.train;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.network.Activation;
import geodesic.spark.internal.training.Quality;
import org.jspecify.annotations.Nullable;

/**
 * What the user settled. Whatever is null is chosen from the data.
 *
 * @param sigma in the units of the scaled points
 * @param modelPoints the most points whose coordinates the model keeps
 * @param paperRecipe whether to train as the paper does
 */
public record TrainOptions(
    @Nullable Double sigma,
    @Nullable Integer width,
    @Nullable Integer depth,
    @Nullable Integer steps,
    @Nullable Integer batch,
    @Nullable Double learningRate,
    @Nullable Integer workers,
    @Nullable Integer modelPoints,
    Activation activation,
    boolean paperRecipe,
    Quality quality,
    Scaling.Kind scale,
    long seed) {
  /** Refuses values out of range. */
  public TrainOptions {
    require("sigma", sigma, Double.MIN_NORMAL, Double.MAX_VALUE, "positive");
    require("width", width, 4, 2048, "from 4 to 2048");
    require("depth", depth, 1, 16, "from 1 to 16");
    require("steps", steps, 1, Integer.MAX_VALUE, "at least 1");
    require("batch", batch, 1, 65536, "from 1 to 65536");
    require("learning-rate", learningRate, Double.MIN_NORMAL, 1, "above 0 and at most 1");
    require("workers", workers, 1, 1024, "from 1 to 1024");
    require(
        "model-points",
        modelPoints,
        Survey.FEWEST_POINTS,
        Integer.MAX_VALUE,
        "at least " + Survey.FEWEST_POINTS);
  }

  /** What any network has, with the rest left to the data. */
  public static TrainOptions ofNetwork(
      @Nullable Integer width,
      @Nullable Integer depth,
      @Nullable Integer steps,
      @Nullable Integer batch,
      @Nullable Double learningRate,
      @Nullable Integer workers,
      long seed) {
    return new TrainOptions(
        null,
        width,
        depth,
        steps,
        batch,
        learningRate,
        workers,
        null,
        Activation.ELU,
        false,
        Quality.DEFAULT,
        Scaling.Kind.NONE,
        seed);
  }

  /** With so many steps, unless the steps or the paper's recipe are given. */
  public TrainOptions orSteps(int usual) {
    return steps != null || paperRecipe
        ? this
        : new TrainOptions(
            sigma,
            width,
            depth,
            quality.steps(usual),
            batch,
            learningRate,
            workers,
            modelPoints,
            activation,
            false,
            quality,
            scale,
            seed);
  }

  /** Refuses an option that is given and lies outside a range. */
  public static void require(
      String name, @Nullable Number value, double low, double high, String rule) {
    if (value != null && !(value.doubleValue() >= low && value.doubleValue() <= high)) {
      throw new BadInputException("--" + name + " must be " + rule + ", not " + value + ".");
    }
  }
}
