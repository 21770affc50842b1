package geodesic.internal.model;

import geodesic.BadInputException;
import geodesic.internal.graph.EmptyBalls;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import java.util.Arrays;
import java.util.List;

/** The contents of a model of a manifold that no samples cover. Its graph has no landmarks. */
public final class UnmappedContents {
  /** The dimension is the median over so many points. Each costs a whole Jacobian. */
  private static final int MOST_POINTS = 32;

  /**
   * With no samples to measure, singular values are assumed to be 0 or 1. The transition from held
   * to free starts here.
   */
  private static final double HELD_BELOW = 0.3;

  /** The transition ends here. */
  private static final double FREE_ABOVE = 0.7;

  private UnmappedContents() {}

  /** Takes the manifold's dimension from the trace of its projection's derivative at the points. */
  public static ModelContents contents(Manifold manifold, double[][] points) {
    int size = manifold.dimension();
    Normalisation normalisation = Normalisation.identity(size);
    double[] traces =
        Arrays.stream(points)
            .limit(MOST_POINTS)
            .mapToDouble(point -> trace(manifold, point))
            .filter(Double::isFinite)
            .toArray();
    if (traces.length == 0) {
      throw new BadInputException("The manifold's projection is not finite at any of the points.");
    }
    int rank = (int) Scalars.clamp(Math.rint(Scalars.quantile(traces, 0.5)), 1, size);
    double[] spectrum = new double[size];
    Arrays.fill(spectrum, 0, rank, 1);
    double sigma = manifold.resolution();
    double[][] residuals = Vectors.zeros(points.length, size);
    manifold.residuals(points, residuals);
    // Points that are off the manifold say nothing of how exact its projection is.
    double[] lengths =
        Arrays.stream(residuals).mapToDouble(Vectors::norm).filter(d -> d <= sigma).toArray();
    double usual = lengths.length == 0 ? 0 : Scalars.quantile(lengths, Calibration.USUAL);
    double mean = Arrays.stream(lengths).average().orElse(0);
    return new ModelContents(
        normalisation,
        manifold,
        new Calibration(rank, spectrum, HELD_BELOW, FREE_ABOVE, rank, rank, usual, usual, mean),
        new LandmarkGraph(
            new double[0][], new double[0], 2 * sigma, List.of(), List.of(), EmptyBalls.NONE),
        ModelContents.FEWEST_SEGMENTS);
  }

  private static double trace(Manifold manifold, double[] point) {
    int size = point.length;
    if (manifold instanceof WholeSpace) {
      return size;
    }
    double[][] at = {point.clone()};
    double[][] residual = Vectors.zeros(1, size);
    manifold.residuals(at, residual);
    Vectors.add(at[0], -1, residual[0]);
    double[][][] derivatives = {Vectors.zeros(size, size)};
    manifold.linearize(at, new double[][][] {Matrices.identity(size)}, residual, derivatives);
    double trace = size;
    for (int f = 0; f < size; f++) {
      trace -= derivatives[0][f][f];
    }
    return trace;
  }
}
