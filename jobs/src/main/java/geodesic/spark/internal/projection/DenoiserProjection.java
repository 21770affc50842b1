package geodesic.spark.internal.projection;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.djl.ModelFile;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * A diffusion model at a fixed level as the paper's Pi_sigma, which its conclusion proposes. Both
 * minimise the denoising loss (13), with sigma = level / signal.
 */
public final class DenoiserProjection implements NetworkManifold, Serializable {
  private static final long serialVersionUID = 1L;

  /** Noisy points from which the share of the noise that is left is estimated. */
  private static final int TRIAL_DRAWS = 128;

  private final ConditionalNetwork network;
  private final DenoiserOptions options;
  private final int dimension;
  private final double noiseLeft;

  /**
   * Loads the network, and tries it on some points of its data.
   *
   * @throws BadInputException if it does not take the points, or does not denoise them
   */
  public DenoiserProjection(ModelFile file, DenoiserOptions options, double[][] points) {
    this.options = options;
    dimension = points[0].length;
    network = ConditionalNetwork.open(file, dimension, options.shape(), options.time());
    noiseLeft = noiseLeft(points);
    if (!(noiseLeft < 1)) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "%s does not denoise the points: it leaves %.3g times the noise. Check"
                  + " --denoiser-predicts, --denoiser-schedule, --denoiser-level and"
                  + " --denoiser-time, and that the points are scaled as in its training.",
              file.name(),
              noiseLeft));
    }
  }

  /** One line for the user on how the network was understood. */
  public String note() {
    return String.format(
        Locale.ROOT,
        "%s Its sigma is %.3g, and it removes %.0f%% of the variance of such noise.",
        network.note(),
        resolution(),
        100 * (1 - noiseLeft * noiseLeft));
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public double resolution() {
    return options.level() / options.signal();
  }

  @Override
  public void residuals(double[][] points, double[][] residuals) {
    double signal = options.signal();
    float[] inputs = new float[points.length * dimension];
    for (int at = 0; at < inputs.length; at++) {
      inputs[at] = (float) (signal * points[at / dimension][at % dimension]);
    }
    float[] outputs = network.apply(inputs);
    for (int at = 0; at < inputs.length; at++) {
      // The network saw the rounded point, and its rounding would count as distance.
      residuals[at / dimension][at % dimension] =
          inputs[at] / signal - options.clean(inputs[at], outputs[at]);
    }
  }

  /** The median length of a noise vector after denoising, over its length before. */
  private double noiseLeft(double[][] points) {
    double[][] drawn = new double[TRIAL_DRAWS][];
    Arrays.setAll(drawn, i -> points[i % points.length]);
    // From the projected points, so that an end off the manifold is not blamed on the network.
    double[][] clean = projected(drawn);
    SplittableRandom random = new SplittableRandom(0);
    double[][] noisy = new double[TRIAL_DRAWS][];
    Arrays.setAll(
        noisy, i -> Vectors.plus(clean[i], resolution(), Vectors.gaussian(dimension, random)));
    double[][] denoised = projected(noisy);
    double[] ratios = new double[TRIAL_DRAWS];
    Arrays.setAll(
        ratios,
        i -> Vectors.distance(denoised[i], clean[i]) / Vectors.distance(noisy[i], clean[i]));
    return Scalars.quantile(ratios, 0.5);
  }

  private double[][] projected(double[][] points) {
    double[][] results = Vectors.zeros(points.length, dimension);
    residuals(points, results);
    Arrays.setAll(results, i -> Vectors.minus(points[i], results[i]));
    return results;
  }
}
