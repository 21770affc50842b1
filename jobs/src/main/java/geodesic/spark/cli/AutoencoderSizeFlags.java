package geodesic.spark.cli;

import geodesic.BadInputException;
import geodesic.spark.internal.jobs.train.TrainOptions;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The sizes of an autoencoder, for commands in which the plain names are the projection's. */
final class AutoencoderSizeFlags {
  @Option(names = "--autoencoder-width", paramLabel = "N", description = "Its --width.")
  private @Nullable Integer width;

  @Option(names = "--autoencoder-depth", paramLabel = "N", description = "Its --depth.")
  private @Nullable Integer depth;

  @Option(names = "--autoencoder-steps", paramLabel = "N", description = "Its --steps.")
  private @Nullable Integer steps;

  @Option(names = "--autoencoder-batch", paramLabel = "N", description = "Its --batch.")
  private @Nullable Integer batch;

  @Option(
      names = "--autoencoder-learning-rate",
      paramLabel = "R",
      description = "Its --learning-rate.")
  private @Nullable Double learningRate;

  boolean anyGiven() {
    return Stream.of(width, depth, steps, batch, learningRate).anyMatch(Objects::nonNull);
  }

  /** The workers and the seed are the projection's. */
  TrainOptions options(TrainOptions projection, @Nullable Integer usualSteps) {
    try {
      return TrainOptions.ofNetwork(
          width,
          depth,
          steps == null ? usualSteps : steps,
          batch,
          learningRate,
          projection.workers(),
          projection.seed());
    } catch (BadInputException e) {
      throw new BadInputException(
          String.valueOf(e.getMessage()).replaceFirst("--", "--autoencoder-"), e);
    }
  }
}
