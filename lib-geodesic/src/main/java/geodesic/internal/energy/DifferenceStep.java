package geodesic.internal.energy;

import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The step of the finite differences that give a decoder's derivatives. A decoder that rounds its
 * images, to bytes or to half precision, is a step function at any shorter scale.
 *
 * @param step the differences' step, in normalised coordinates
 * @param isCoarse whether rounding made it longer than usual
 */
public record DifferenceStep(double step, boolean isCoarse) {
  /**
   * The shortest step, as a share of the manifold's resolution. Over a shorter one, float32's
   * rounding would dominate the difference.
   */
  private static final double FINEST = 0.02;

  /**
   * The number of steps that are tried, each twice the last. The longest is 2.6 resolutions, beyond
   * which the manifold itself bends.
   */
  private static final int DOUBLINGS = 8;

  /**
   * The points at which a step is tried. The median over so many is not moved by a few kinks in the
   * decoder.
   */
  private static final int MOST_POINTS = 9;

  /**
   * Differences that agree to this share are good enough, since the length's error is of second
   * order in theirs.
   */
  private static final double GOOD = 0.01;

  /** Without a good step, the shortest is taken whose error is within this factor of the least. */
  private static final double AS_GOOD = 1.2;

  /** Finds the shortest step at which differences agree with those of twice the step. */
  public static DifferenceStep of(
      Metric metric, Normalisation normalisation, double resolution, double[][] positions) {
    double finest = FINEST * resolution;
    if (metric.equals(Metric.euclidean()) || positions.length == 0) {
      return new DifferenceStep(finest, false);
    }
    double[] errors = new double[DOUBLINGS];
    for (int n = 0; n < DOUBLINGS; n++) {
      double step = Math.scalb(finest, n);
      SplittableRandom random = new SplittableRandom(0);
      double[] each = new double[Math.min(MOST_POINTS, positions.length)];
      for (int i = 0; i < each.length; i++) {
        double[] position = positions[i * positions.length / each.length];
        double[] direction = Vectors.unit(Vectors.gaussian(position.length, random));
        each[i] = disagreement(metric, normalisation, position, direction, step);
      }
      errors[n] = Scalars.quantile(each, 0.5);
      if (errors[n] <= GOOD) {
        return new DifferenceStep(step, n > 0);
      }
    }
    // Kinks, unlike rounding, make longer steps worse.
    double least = Arrays.stream(errors).min().orElseThrow();
    int best = 0;
    while (errors[best] > AS_GOOD * least) {
      best++;
    }
    return new DifferenceStep(Math.scalb(finest, best), best > 0);
  }

  /**
   * The shortest chord, in normalised coordinates, whose length is not dominated by the decoder's
   * rounding.
   */
  public double shortestChord() {
    return isCoarse ? 2 * step : 0;
  }

  /**
   * The relative difference between the central differences of one step and of twice that step; at
   * most 1.
   */
  private static double disagreement(
      Metric metric,
      Normalisation normalisation,
      double[] position,
      double[] direction,
      double step) {
    double[][] images =
        metric.decode(
            Arrays.stream(new double[] {-2, -1, 1, 2})
                .mapToObj(n -> normalisation.toUser(Vectors.plus(position, n * step, direction)))
                .toArray(double[][]::new));
    double[] wide = Vectors.minus(images[3], images[0]);
    double[] gap = Vectors.plus(wide, -2, Vectors.minus(images[2], images[1]));
    double share = Vectors.norm(gap) / Vectors.norm(wide);
    return share < 1 ? share : 1;
  }
}
