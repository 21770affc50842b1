package geodesic.internal.solve.patches;

import geodesic.internal.energy.PrincipalImages;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.tangent.TangentFrame;
import geodesic.metric.Metric;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The manifold's image under a decoder, as one {@link QuadraticPatch} over the coordinates of each
 * of the manifold's own patches. Each is fitted when a path first needs it. Safe for many threads.
 */
final class ImagePatches {
  /** The tangents at so many landmarks are used to find the directions in which the images vary. */
  private static final int SURVEYED = 200;

  /** A patch's error at a test point may be this share of that point's distance from the centre. */
  private static final double ERROR = 0.01;

  private final PrincipalImages images;
  private final double radius;
  private final int rank;
  private final AtomicReferenceArray<Optional<QuadraticPatch>> fitted;

  private ImagePatches(PrincipalImages images, double radius, int rank, int landmarks) {
    this.images = images;
    this.radius = radius;
    this.rank = rank;
    fitted = new AtomicReferenceArray<>(landmarks);
  }

  /**
   * The patches for a stencil of some radius; null if the metric has no {@link PrincipalImages}.
   */
  static @Nullable ImagePatches of(
      ModelContents contents, Metric metric, TangentFrame[] frames, int rank, double radius) {
    int surveyed = Math.min(SURVEYED, frames.length);
    double[][] from = new double[rank * surveyed][];
    double[][] to = new double[from.length][];
    for (int n = 0; n < from.length; n++) {
      int landmark = n / rank * frames.length / surveyed;
      from[n] = contents.graph().points()[landmark];
      to[n] = Vectors.plus(from[n], radius, frames[landmark].directions()[n % rank]);
    }
    PrincipalImages images = PrincipalImages.of(metric, contents.normalisation(), from, to);
    return images == null ? null : new ImagePatches(images, radius, rank, frames.length);
  }

  /** The number of coordinates of an image. */
  int size() {
    return images.size();
  }

  /** The image of a landmark's patch; null if the decoder is not smooth there. */
  @Nullable QuadraticPatch over(int landmark, QuadraticPatch patch) {
    Optional<QuadraticPatch> known = fitted.get(landmark);
    if (known == null) {
      known = fit(patch);
      fitted.set(landmark, known);
    }
    return known.orElse(null);
  }

  private Optional<QuadraticPatch> fit(QuadraticPatch patch) {
    // One more point, between those of the stencil, tests the fit.
    double[] test = new double[rank];
    Arrays.setAll(test, a -> 0.5 / (a + 1));
    double[][] decoded =
        images.around(
            Stream.concat(Arrays.stream(QuadraticPatch.stencil(rank)), Stream.of(test))
                .map(u -> patch.at(u, radius))
                .toArray(double[][]::new));
    double[] truth = decoded[decoded.length - 1];
    return Optional.of(QuadraticPatch.fit(new double[rank][0], decoded, radius))
        .filter(
            image ->
                Vectors.distance(image.at(test, radius), truth)
                    <= ERROR * Vectors.distance(image.centre(), truth));
  }
}
