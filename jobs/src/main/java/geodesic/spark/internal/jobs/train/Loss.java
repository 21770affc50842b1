package geodesic.spark.internal.jobs.train;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The denoising loss over sigma squared, on fixed points with fixed noise. A perfect projection
 * leaves the noise along the manifold, so the loss then equals the manifold's dimension.
 */
final class Loss {
  private static final int DRAWS = 2000;

  private final double[][] noisy = new double[DRAWS][];
  private final double[][] noise = new double[DRAWS][];

  /** Losses with the same seed use the same noise, so that they can be compared. */
  Loss(double[][] points, double sigma, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < DRAWS; i++) {
      noise[i] = Vectors.gaussian(points[0].length, random);
      Vectors.scale(noise[i], sigma);
    }
    Arrays.setAll(noisy, i -> Vectors.plus(points[i % points.length], 1, noise[i]));
  }

  double of(Manifold projection) {
    double[][] residuals = Vectors.zeros(DRAWS, projection.dimension());
    projection.residuals(noisy, residuals);
    double sum = 0;
    for (int i = 0; i < DRAWS; i++) {
      sum += Vectors.squaredDistance(residuals[i], noise[i]);
    }
    return sum / DRAWS / (projection.resolution() * projection.resolution());
  }
}
