package geodesic.spark.internal.models;

import geodesic.BadInputException;
import geodesic.spark.internal.projection.DenoiserOptions;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The choice of a manifold, as the command line gives it. Null stands for an option left out.
 *
 * @param model a trained model's folder
 * @param manifold {@link #NONE}, or a class
 * @param projection a network that gives the nearest point of the manifold
 * @param distanceFunction a network that gives the distance to it
 * @param samples a table of points that cover it
 * @param denoiser a diffusion model of its points
 */
public record ManifoldOptions(
    @Nullable String model,
    @Nullable String manifold,
    @Nullable String projection,
    @Nullable String distanceFunction,
    @Nullable String samples,
    @Nullable Double resolution,
    @Nullable DenoiserOptions denoiser) {
  static final String NONE = "none";

  /** A choice without a diffusion model. */
  public ManifoldOptions(
      @Nullable String model,
      @Nullable String manifold,
      @Nullable String projection,
      @Nullable String distanceFunction,
      @Nullable String samples,
      @Nullable Double resolution) {
    this(model, manifold, projection, distanceFunction, samples, resolution, null);
  }

  /** The paths that are read. */
  public List<String> inputs() {
    return Stream.of(model, network(), samples).filter(Objects::nonNull).toList();
  }

  /** The file of the network that gives the manifold, if one does. */
  @Nullable String network() {
    return denoiser != null ? denoiser.file() : projection != null ? projection : distanceFunction;
  }

  boolean namesClass() {
    return manifold != null && !manifold.equalsIgnoreCase(NONE);
  }

  /** Refuses options that contradict each other, or that would be ignored. */
  void check() {
    long given =
        Stream.of(model, manifold, projection, distanceFunction, denoiser)
            .filter(Objects::nonNull)
            .count();
    if (given != 1) {
      throw new BadInputException(
          given == 0
              ? "Give --model DIR, or for a manifold of your own --projection,"
                  + " --denoiser, --distance-function or --manifold."
              : "Give only one of --model, --projection, --denoiser, --distance-function and --manifold.");
    }
    if (samples != null && projection == null && denoiser == null && !namesClass()) {
      throw new BadInputException(
          "--samples is for --projection, --denoiser and --manifold CLASS.");
    }
    if (resolution != null && (model != null || denoiser != null || namesClass())) {
      throw new BadInputException(
          "A trained model, a denoiser or a class has its own resolution, so leave out --resolution.");
    }
    if (resolution != null && (!(resolution > 0) || resolution.isInfinite())) {
      throw new BadInputException(
          "--resolution must be above 0 and finite, not " + resolution + ".");
    }
  }
}
