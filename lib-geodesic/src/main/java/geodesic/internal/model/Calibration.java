package geodesic.internal.model;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;
import java.util.Arrays;

/**
 * Statistics of the residual on the data itself, from which the solver's tolerances come. A
 * direction's singular value is that of the projection's derivative; see {@link TangentFrame}. A
 * direction is <i>held</i> if the residual must be zero along it, and <i>free</i> if only the
 * data's edge limits it.
 *
 * @param dimension the median number of directions with a singular value over one half
 * @param spectrum the median of each singular value, in falling order
 * @param heldBelow on the ridge, a direction with a smaller value is held
 * @param freeAbove on the ridge, a direction with a greater value is free
 * @param ridgeRank how many directions to probe for paths on the ridge
 * @param supportRank how many directions to probe for paths within the support
 * @param usualResidual the residual's length that 90% of the data stays under
 * @param rareResidual the residual's length that 99.5% of the data stays under
 * @param meanResidual the residual's mean length; 0 in a model that does not record it
 */
public record Calibration(
    int dimension,
    double[] spectrum,
    double heldBelow,
    double freeAbove,
    int ridgeRank,
    int supportRank,
    double usualResidual,
    double rareResidual,
    double meanResidual) {
  /**
   * The most directions that a path may move in at one node. Each costs a probe of the network in
   * every step.
   */
  public static final int HIGHEST_RANK = 24;

  /** The data has no thickness in a direction with a smaller singular value than this. */
  public static final double THIN = 0.08;

  /** The samples at which tangents are probed: enough for the quantiles that are taken of them. */
  private static final int FRAMES = 400;

  /** A direction is along the manifold if its singular value is nearer to 1 than to 0. */
  public static final double ALONG = 0.5;

  /**
   * The transition from held to free starts this far above the singular value of the data's
   * thickness. The edge of thin data has a value of 1 - 2/pi = 0.36 and must stay free. Thick data
   * has as much across its ridge, which must be held.
   */
  private static final double HELD_MARGIN = 0.12;

  /** The thickness varies from place to place, so its median is multiplied by this. */
  private static final double THICKNESS_MARGIN = 1.2;

  /**
   * The least width of that transition. On thin data it then ends at 0.3, under the edge's value.
   */
  private static final double STEP_WIDTH = 0.18;

  /**
   * The number of probes is enough for this share of the samples. Covering the rest would make
   * every step slower.
   */
  private static final double RANK_COVERAGE = 0.97;

  /**
   * Under the support constraint, a direction is probed if its singular value is this many times
   * {@link #THIN}. That is a little before it is half free.
   */
  private static final double THICK = 1.5;

  /** The share of the data under the usual residual. */
  static final double USUAL = 0.9;

  /** The share of the data under the rare residual. */
  private static final double RARE = 0.995;

  /**
   * The data is noisy if its usual residual exceeds so many sigma. On a clean sheet only the edge
   * has so long a residual, and the edge is less than a tenth of the data.
   */
  private static final double NOISY = 0.7;

  /**
   * A point may lie this many sigma off the data, as the noisy points do that the network was
   * trained on.
   */
  private static final double NOISE_SIGMAS = 3;

  /**
   * It may also have this many times the rare residual, since new points lie further out than the
   * samples.
   */
  private static final double RARE_MARGIN = 2;

  /** Measures a manifold on samples in random order. */
  public static Calibration measure(Manifold manifold, double[][] samples) {
    TangentFrame[] frames =
        TangentFrame.at(
            manifold,
            Arrays.copyOf(samples, Math.min(FRAMES, samples.length)),
            Math.min(HIGHEST_RANK, manifold.dimension()));
    double[] spectrum = new double[frames[0].singularValues().length];
    Arrays.setAll(
        spectrum,
        i ->
            Scalars.quantile(
                Arrays.stream(frames).mapToDouble(frame -> frame.singularValues()[i]).toArray(),
                0.5));

    double thickness = Arrays.stream(spectrum).filter(value -> value <= ALONG).max().orElse(0);
    double heldBelow = Math.min(HELD_MARGIN + THICKNESS_MARGIN * thickness, ALONG);
    double freeAbove = heldBelow + STEP_WIDTH + thickness / 2;

    return new Calibration(
            rank(frames, ALONG, 0.5),
            spectrum,
            heldBelow,
            freeAbove,
            rank(frames, (heldBelow + freeAbove) / 2, RANK_COVERAGE),
            rank(frames, THICK * THIN, RANK_COVERAGE),
            0,
            0,
            0)
        .withResidualsOf(manifold, samples);
  }

  /** This calibration with the residuals that a manifold has on samples. */
  Calibration withResidualsOf(Manifold manifold, double[][] samples) {
    double[][] residuals = Vectors.zeros(samples.length, manifold.dimension());
    manifold.residuals(samples, residuals);
    double[] lengths = Arrays.stream(residuals).mapToDouble(Vectors::norm).toArray();
    return new Calibration(
        dimension,
        spectrum,
        heldBelow,
        freeAbove,
        ridgeRank,
        supportRank,
        Scalars.quantile(lengths, USUAL),
        Scalars.quantile(lengths, RARE),
        Arrays.stream(lengths).average().orElse(0));
  }

  /**
   * Whether the data scatters about its ridge by about sigma, so that the network follows it only
   * loosely. This tunes the landmark solver. Which solver runs is decided by {@link
   * TrainingSamples#isRough}.
   */
  public boolean isNoisy(double sigma) {
    return usualResidual > NOISY * sigma;
  }

  /** The longest residual of a point that still counts as near the data. */
  public double greatestResidual(double sigma) {
    return NOISE_SIGMAS * sigma + RARE_MARGIN * rareResidual;
  }

  /** Whether the data has two dimensions and a negligible thickness. */
  boolean isThinSurface() {
    return dimension == 2 && (spectrum.length == 2 || spectrum[2] < 2 * THIN);
  }

  /** A quantile, over the frames, of the number of directions above a singular value. */
  private static int rank(TangentFrame[] frames, double singularValue, double share) {
    double[] counts = Arrays.stream(frames).mapToDouble(f -> f.countAbove(singularValue)).toArray();
    return (int) Math.max(1, Scalars.quantile(counts, share));
  }
}
