package geodesic.internal.model;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;
import java.util.Arrays;

/**
 * How the residual behaves on the data itself. The solver's tolerances come from here.
 *
 * @param dimension the median number of directions with a freedom over one half
 * @param spectrum the median of each freedom, in falling order
 * @param heldBelow on the ridge, a direction with less freedom is held exactly
 * @param freeAbove on the ridge, a direction with more freedom is limited only by the data's edge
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
  /** The most directions that a path may move in at one node. */
  public static final int HIGHEST_RANK = 24;

  /** Data with less freedom than this in a direction has no thickness there. */
  public static final double THIN = 0.08;

  private static final int FRAMES = 400;

  /** Measures a manifold on samples in random order. */
  public static Calibration measure(Manifold manifold, double[][] samples) {
    TangentFrame[] frames =
        TangentFrame.at(
            manifold,
            Arrays.copyOf(samples, Math.min(FRAMES, samples.length)),
            Math.min(HIGHEST_RANK, manifold.dimension()));
    double[] spectrum = new double[frames[0].freedoms().length];
    Arrays.setAll(
        spectrum,
        i ->
            Scalars.quantile(
                Arrays.stream(frames).mapToDouble(frame -> frame.freedoms()[i]).toArray(), 0.5));
    // The edge of thin data has a freedom of 1 - 2/pi = 0.36 and must stay free. Thick data has
    // as much across its ridge, which must be held. So the step lies just above the thickness.
    double thickness = Arrays.stream(spectrum).filter(value -> value <= 0.5).max().orElse(0);
    double heldBelow = Math.min(0.12 + 1.2 * thickness, 0.5);
    double freeAbove = heldBelow + 0.18 + thickness / 2;

    double[][] residuals = Vectors.zeros(samples.length, manifold.dimension());
    manifold.residuals(samples, residuals);
    double[] lengths = Arrays.stream(residuals).mapToDouble(Vectors::norm).toArray();
    return new Calibration(
        rank(frames, 0.5, 0.5),
        spectrum,
        heldBelow,
        freeAbove,
        rank(frames, (heldBelow + freeAbove) / 2, 0.97),
        rank(frames, 1.5 * THIN, 0.97),
        Scalars.quantile(lengths, 0.9),
        Scalars.quantile(lengths, 0.995),
        Arrays.stream(lengths).average().orElse(0));
  }

  /** Whether the data is far from any one sheet, so that the network follows it only loosely. */
  public boolean isRough(double sigma) {
    return usualResidual > 0.7 * sigma;
  }

  /** Whether the data has two dimensions, and no thickness to speak of. */
  boolean isThinSurface() {
    return dimension == 2 && (spectrum.length == 2 || spectrum[2] < 2 * THIN);
  }

  private static int rank(TangentFrame[] frames, double freedom, double share) {
    double[] counts = Arrays.stream(frames).mapToDouble(f -> f.countAbove(freedom)).toArray();
    return (int) Math.max(1, Scalars.quantile(counts, share));
  }
}
