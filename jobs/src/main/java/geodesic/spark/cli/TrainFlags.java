package geodesic.spark.cli;

import geodesic.internal.linalg.Scaling;
import geodesic.internal.network.Activation;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.training.Quality;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options on how a projection is trained. */
final class TrainFlags {
  @Option(
      names = "--scale",
      paramLabel = "HOW",
      description =
          "unit scales each point to length 1, for the cosine. columns divides each column by its"
              + " standard deviation, for mixed units. The model scales new points too. Default: none.")
  private Scaling.Kind scale = Scaling.Kind.NONE;

  @Option(
      names = "--sigma",
      paramLabel = "S",
      description = "The finest detail to learn, in the points' units. Default: from the data.")
  private @Nullable Double sigma;

  @Option(
      names = "--workers",
      paramLabel = "N",
      description = "Tasks that train side by side. Default: one for each core, up to 16.")
  private @Nullable Integer workers;

  @Option(
      names = "--model-points",
      paramLabel = "N",
      description =
          "The most points whose coordinates the model keeps. All points are linked anyway."
              + " Default: 384 MB of coordinates, and at most 200,000.")
  private @Nullable Integer modelPoints;

  @Option(
      names = "--width",
      paramLabel = "N",
      description = "Units in a hidden layer. Default: from the data.")
  private @Nullable Integer width;

  @Option(names = "--depth", paramLabel = "N", description = "Hidden layers. Default: 3.")
  private @Nullable Integer depth;

  @Option(
      names = "--activation",
      paramLabel = "NAME",
      description = "elu or leaky_relu. Default: elu.")
  private Activation activation = Activation.ELU;

  @Option(
      names = "--steps",
      paramLabel = "N",
      description = "Steps that each worker takes. Default: from the data.")
  private @Nullable Integer steps;

  @Option(
      names = "--batch",
      paramLabel = "N",
      description = "Samples in a worker's step. Default: 128.")
  private @Nullable Integer batch;

  @Option(
      names = "--learning-rate",
      paramLabel = "R",
      description = "The peak learning rate. Default: 0.005, and less for a wide network.")
  private @Nullable Double learningRate;

  private enum Recipe {
    DEFAULT,
    PAPER
  }

  @Option(
      names = "--recipe",
      paramLabel = "NAME",
      description = "default, or paper to train as the paper does: slower, and less exact.")
  private Recipe recipe = Recipe.DEFAULT;

  TrainOptions options(Quality quality, long seed) {
    return new TrainOptions(
        sigma,
        width,
        depth,
        steps,
        batch,
        learningRate,
        workers,
        modelPoints,
        activation,
        recipe == Recipe.PAPER,
        quality,
        scale,
        seed);
  }
}
