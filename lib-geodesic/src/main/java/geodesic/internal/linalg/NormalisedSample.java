package geodesic.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A sample with the {@link Normalisation} that is fitted to it, in which its RMS radius is 1. An
 * axis is dropped only if the data's extent along it is negligible, even compared with the
 * distances between neighbours.
 *
 * @param variances along each axis that is kept
 */
public record NormalisedSample(
    Normalisation normalisation,
    double[] variances,
    double[][] points,
    Neighbourhoods neighbourhoods) {
  /** Dropped axes hold at most this share of the variance: 0.1% of the RMS radius. */
  private static final double NEGLIGIBLE = 1e-6;

  /**
   * No point lies further out along the dropped axes than this share of the usual distance between
   * nearest neighbours. Such a distance then changes by at most 0.5%.
   */
  private static final double NEGLIGIBLE_BESIDE_NEIGHBOURS = 0.05;

  /**
   * Any n points span at most n - 1 axes, but new points need not lie within those. So axes are
   * dropped only if the sample has this many points for each axis that it fills.
   */
  private static final int POINTS_PER_AXIS = 2;

  /** The training divides by each axis's deviation, so an empty one counts as having this. */
  private static final double LEAST_VARIANCE = 1e-12;

  /**
   * Fits the normalisation to two or more distinct points in random order.
   *
   * @param ranges for each column, the range of its values in all the data
   */
  public static NormalisedSample of(double[][] sample, double[] ranges) {
    int dimension = ranges.length;
    int principal = Spectrum.principalAxes(dimension);
    boolean isWide = principal < dimension;
    Spectrum spectrum = isWide ? Spectrum.leading(sample, principal) : Spectrum.of(sample);
    double[] mean = spectrum.mean();
    double total =
        isWide
            ? Arrays.stream(sample).mapToDouble(p -> Vectors.squaredDistance(p, mean)).sum()
                / sample.length
            : Arrays.stream(spectrum.variances()).sum();
    double scale = Math.sqrt(total);
    Normalisation whole =
        isWide
            ? Normalisation.reflecting(mean, Reflections.spanning(spectrum.axes()), scale)
            : new Normalisation(mean, spectrum.axes(), scale);
    double[][] turned = normalise(whole, sample);
    double[] variances =
        isWide
            ? meanSquares(turned)
            : Arrays.stream(spectrum.variances()).map(v -> v / (scale * scale)).toArray();

    Neighbourhoods neighbourhoods = Neighbourhoods.of(turned);
    double negligible = NEGLIGIBLE_BESIDE_NEIGHBOURS * neighbourhoods.nearest();
    int filled = filledAxes(variances, turned, negligible);
    boolean drops =
        filled < dimension
            && filled <= principal
            && POINTS_PER_AXIS * filled <= sample.length
            && !missesAColumn(sample, ranges, negligible * scale);
    Normalisation kept = drops ? whole.leading(filled) : whole;
    return new NormalisedSample(
        kept.withSpacing(neighbourhoods.nearest()),
        Arrays.stream(variances, 0, kept.dimension())
            .map(v -> Math.max(v, LEAST_VARIANCE))
            .toArray(),
        drops ? normalise(kept, sample) : turned,
        neighbourhoods);
  }

  private static double[][] normalise(Normalisation normalisation, double[][] points) {
    return Arrays.stream(points).parallel().map(normalisation::normalise).toArray(double[][]::new);
  }

  private static double[] meanSquares(double[][] points) {
    double[] squares = new double[points[0].length];
    for (double[] point : points) {
      for (int f = 0; f < squares.length; f++) {
        squares[f] += point[f] * point[f] / points.length;
      }
    }
    return squares;
  }

  /**
   * The fewest leading axes that leave a negligible variance, and a negligible part of any point.
   */
  private static int filledAxes(double[] variances, double[][] points, double negligible) {
    int filled = axesWithAllBut(NEGLIGIBLE, variances);
    for (double[] point : points) {
      double[] squares = Arrays.stream(point).map(value -> value * value).toArray();
      filled = Math.max(filled, axesWithAllBut(negligible * negligible, squares));
    }
    return filled;
  }

  /** The fewest leading axes after which the remaining squares add up to at most {@code rest}. */
  private static int axesWithAllBut(double rest, double[] squares) {
    int count = squares.length;
    double lost = squares[count - 1];
    while (count > 1 && lost <= rest) {
      count--;
      lost += squares[count - 1];
    }
    return count;
  }

  /** Whether a column varies in the data, but so seldom that it is constant in the sample. */
  private static boolean missesAColumn(double[][] sample, double[] ranges, double negligible) {
    return IntStream.range(0, ranges.length)
        .filter(f -> ranges[f] > 2 * negligible)
        .anyMatch(
            f -> Arrays.stream(sample).allMatch(p -> Math.abs(p[f] - sample[0][f]) <= negligible));
  }
}
