package geodesic.spark.internal.jobs.train;

import geodesic.BadInputException;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.NormalisedSample;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.training.Sample;
import java.util.Arrays;

/**
 * What the driver knows of the data before training.
 *
 * @param variances along each axis of normalised coordinates
 * @param points the sample in normalised coordinates, in random order, without outliers; held-out
 *     points first
 * @param heldOut how many of them no worker sees
 * @param lastHeldOutKey the highest {@linkplain Sample#key key} among those
 * @param horizon the distance from the normalisation's origin past which a point is an outlier
 * @param outliers how many points of the sample lay past it
 * @param blurred the share of the points whose neighbourhood float32 does not hold
 */
record Survey(
    Normalisation normalisation,
    double[] variances,
    double[][] points,
    int heldOut,
    long lastHeldOutKey,
    double horizon,
    int outliers,
    double blurred) {
  static final int FEWEST_POINTS = 50;

  private static final int MOST_HELD_OUT = 2000;

  /** An outlier is this many times as far from the middle as 99% of the points. */
  private static final double OUTLIER = 20;

  /** The medians of so many points place the middle well enough to tell outliers. */
  private static final int POINTS_FOR_THE_MIDDLE = 1000;

  /** One point in so many is held out, which costs the training little. */
  private static final int POINTS_PER_HELD_OUT = 20;

  /** Within this range, float32 holds the points and their small differences. */
  private static final double SMALLEST_HORIZON = 1e-30;

  private static final double LARGEST_HORIZON = 1e37;

  /** In RMS radii: the least spacing that the costs of the diffusion metric can follow. */
  private static final double FINEST_SPACING = 1e-9;

  static void requireEnough(int points) {
    if (points < FEWEST_POINTS) {
      throw new BadInputException(
          "Training needs at least %d distinct finite points, and the input has %d."
              .formatted(FEWEST_POINTS, points));
    }
  }

  /** The distance from the middle past which a point is an outlier, from those of some points. */
  static double horizon(double[] radii) {
    return OUTLIER * Scalars.quantile(radii, Scalars.clamp(1 - 2.0 / radii.length, 0.5, 0.99));
  }

  static Survey of(Sample sample, long seed) {
    double[][] all = sample.points();
    requireEnough(all.length);
    // One wild value would otherwise set the scale, and shrink all the rest to a dot.
    double[] middle = new double[all[0].length];
    Arrays.setAll(
        middle,
        f ->
            Scalars.quantile(
                Arrays.stream(all).limit(POINTS_FOR_THE_MIDDLE).mapToDouble(p -> p[f]).toArray(),
                0.5));
    double[] radii = Arrays.stream(all).mapToDouble(p -> Vectors.distance(p, middle)).toArray();
    double horizon = horizon(radii);
    double[][] kept =
        Arrays.stream(all)
            .filter(p -> Vectors.distance(p, middle) <= horizon)
            .toArray(double[][]::new);
    if (!(horizon > SMALLEST_HORIZON && horizon < LARGEST_HORIZON)) {
      throw new BadInputException(
          "The points spread over about %.1g, which float32 paths cannot hold. Rescale them."
              .formatted(horizon / OUTLIER));
    }

    NormalisedSample normalised = NormalisedSample.of(kept, sample.ranges());
    Normalisation normalisation = normalised.normalisation();
    if (normalised.neighbourhoods().tenth() < FINEST_SPACING) {
      throw new BadInputException(
          ("Neighbours lie about %.1g apart among points that spread over %.1g, which float32"
                  + " cannot tell apart. If a few columns are much wider than the others, train with"
                  + " --scale columns, or leave them out by --columns.")
              .formatted(
                  normalised.neighbourhoods().tenth() * normalisation.scale(),
                  normalisation.scale()));
    }
    int heldOut = Math.min(MOST_HELD_OUT, kept.length / POINTS_PER_HELD_OUT);
    return new Survey(
        normalisation,
        normalised.variances(),
        normalised.points(),
        heldOut,
        Sample.key(kept[heldOut - 1], seed),
        horizon / normalisation.scale(),
        all.length - kept.length,
        normalised.neighbourhoods().blurred());
  }
}
