package geodesic.spark.cli;

import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.autoencoder.RowContent;
import geodesic.spark.internal.jobs.autoencoder.AutoencoderOptions;
import geodesic.spark.internal.jobs.train.TrainOptions;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options on what an autoencoder learns. Each command declares the kind and the sizes. */
final class AutoencoderFlags {
  static final String KINDS = "plain, vae, spherical-vae or isometric.";

  @Option(
      names = "--latent",
      paramLabel = "N",
      description = "The length of an autoencoder's codes. Default: from the data.")
  private @Nullable Integer latent;

  @Option(
      names = "--content",
      paramLabel = "WHAT",
      description = "What a row holds: values, pixels (0 to 1) or directions. Default: found.")
  private @Nullable RowContent content;

  @Option(
      names = "--distances",
      paramLabel = "PAIRS",
      description =
          "For isometric: nearby pairs, as source, target, distance and, for low bending, middle.")
  private @Nullable String distances;

  @Option(
      names = "--isometry",
      paramLabel = "W",
      description = "For isometric: the weight of the pairs against the rows. Default: 0.3.")
  private @Nullable Double isometry;

  @Option(
      names = "--bending",
      paramLabel = "W",
      description = "For isometric: the weight of low bending. Default: 10, if pairs have middles.")
  private @Nullable Double bending;

  @Option(
      names = "--kl-weight",
      paramLabel = "W",
      description = "For a VAE: the weight of its prior. Default: 1.")
  private @Nullable Double klWeight;

  boolean anyGiven() {
    return Stream.of(latent, content, distances, isometry, bending, klWeight)
        .anyMatch(Objects::nonNull);
  }

  /** The paths that are read. */

  /** Without a kind, distances ask for the isometric one. */
  AutoencoderOptions options(@Nullable String kind, TrainOptions network) {
    AutoencoderKind usual = distances == null ? AutoencoderKind.PLAIN : AutoencoderKind.ISOMETRIC;
    return new AutoencoderOptions(
        kind == null ? usual : AutoencoderKind.named(kind),
        latent,
        content,
        distances,
        isometry,
        bending,
        klWeight,
        network);
  }
}
