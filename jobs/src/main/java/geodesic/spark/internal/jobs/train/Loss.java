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

  /** A wide point's loss is a sum over many axes, so fewer draws do. They hold at most this. */
  private static final int MOST_NUMBERS = 1 << 21;

  private final double[][] noisy;
  private final double[][] noise;

  /** Losses with the same seed use the same noise, so that they can be compared. */
  Loss(double[][] points, double sigma, long seed) {
    noise = new double[Math.min(DRAWS, MOST_NUMBERS / points[0].length)][];
    noisy = new double[noise.length][];
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < noise.length; i++) {
      noise[i] = Vectors.gaussian(points[0].length, random);
      Vectors.scale(noise[i], sigma);
    }
    Arrays.setAll(noisy, i -> Vectors.plus(points[i % points.length], 1, noise[i]));
  }

  double of(Manifold projection) {
    double[][] residuals = Vectors.zeros(noise.length, projection.dimension());
    projection.residuals(noisy, residuals);
    double sum = 0;
    for (int i = 0; i < noise.length; i++) {
      sum += Vectors.squaredDistance(residuals[i], noise[i]);
    }
    return sum / noise.length / (projection.resolution() * projection.resolution());
  }
}
