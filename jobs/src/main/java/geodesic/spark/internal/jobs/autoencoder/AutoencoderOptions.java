package geodesic.spark.internal.jobs.autoencoder;

import static geodesic.spark.internal.jobs.train.TrainOptions.require;

import geodesic.BadInputException;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.autoencoder.RowContent;
import geodesic.spark.internal.jobs.train.TrainOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user settled. Whatever is null is chosen from the data.
 *
 * @param latent the length of a code
 * @param distances the path of a table of pairs with their distances
 * @param isometry the weight of the distances against the reconstruction
 * @param bending the paper's lambda, with lengths in units of the codes' expected size
 * @param klWeight the weight of a VAE's divergence from its prior
 * @param network the sizes, the schedule and the seed; what only a projection has is not read
 */
public record AutoencoderOptions(
    AutoencoderKind kind,
    @Nullable Integer latent,
    @Nullable RowContent content,
    @Nullable String distances,
    @Nullable Double isometry,
    @Nullable Double bending,
    @Nullable Double klWeight,
    TrainOptions network) {

  /** A hidden layer is at least twice as wide as a code, so this bounds the network. */
  private static final int LONGEST_CODE = 512;

  /** Refuses values out of range, and options that the kind would ignore. */
  public AutoencoderOptions {
    int shortest = kind == AutoencoderKind.SPHERICAL_VAE ? 2 : 1;
    require("latent", latent, shortest, LONGEST_CODE, "from " + shortest + " to " + LONGEST_CODE);
    require("isometry", isometry, 1e-6, 1e6, "from 1e-6 to 1e6");
    require("bending", bending, 0, 1e6, "from 0 to 1e6");
    require("kl-weight", klWeight, 0, 1e6, "from 0 to 1e6");
    if (kind == AutoencoderKind.ISOMETRIC && distances == null) {
      throw new BadInputException(
          "An isometric autoencoder needs --distances: a table of nearby pairs with the columns"
              + " source, target and distance.");
    }
    if (kind != AutoencoderKind.ISOMETRIC
        && (distances != null || isometry != null || bending != null)) {
      throw new BadInputException(
          "--distances, --isometry and --bending are for the isometric kind, not " + kind + ".");
    }
    if (!kind.isVariational() && klWeight != null) {
      throw new BadInputException("--kl-weight is for vae and spherical-vae, not " + kind + ".");
    }
  }

  /** The paths that these options read. */
  public List<String> inputs() {
    return distances == null ? List.of() : List.of(distances);
  }

  long seed() {
    return network.seed();
  }
}
