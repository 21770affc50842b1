package geodesic.spark.internal.autoencoder;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * A code drawn from the distribution that the encoder's outputs describe.
 *
 * @param divergence that distribution's from the prior, in nats
 */
public record LatentSample(double[] code, double divergence, Backward backward) {
  /** Past this, a spherical VAE's noise is lost in the digits of a float. */
  private static final double LARGEST_KAPPA = 1e7;

  /** The chain rule through a draw. */
  public interface Backward {
    /** The derivative by the encoder's outputs, of a loss plus the weighted divergence. */
    double[] slope(double[] byCode, double divergenceWeight);
  }

  /** The code comes first. A VAE's log variances follow, or one number for a concentration. */
  public static int outputs(AutoencoderKind kind, int latent) {
    return switch (kind) {
      case PLAIN, ISOMETRIC -> latent;
      case VAE -> 2 * latent;
      case SPHERICAL_VAE -> latent + 1;
    };
  }

  /** The most likely code. */
  static double[] mode(AutoencoderKind kind, int latent, double[] outputs) {
    double[] code = Arrays.copyOf(outputs, latent);
    return kind == AutoencoderKind.SPHERICAL_VAE ? Vectors.unit(code) : code;
  }

  public static LatentSample of(AutoencoderKind kind, double[] outputs, RandomGenerator random) {
    return switch (kind) {
      case PLAIN, ISOMETRIC -> new LatentSample(outputs, 0, (byCode, weight) -> byCode);
      case VAE -> gaussian(outputs, random);
      case SPHERICAL_VAE -> spherical(outputs, random);
    };
  }

  private static LatentSample gaussian(double[] outputs, RandomGenerator random) {
    int latent = outputs.length / 2;
    double[] code = new double[latent];
    double divergence = 0;
    for (int i = 0; i < latent; i++) {
      double logVariance = outputs[latent + i];
      code[i] = outputs[i] + Math.exp(logVariance / 2) * random.nextGaussian();
      divergence += (outputs[i] * outputs[i] + Math.expm1(logVariance) - logVariance) / 2;
    }
    Backward backward =
        (byCode, weight) -> {
          double[] slope = new double[outputs.length];
          for (int i = 0; i < latent; i++) {
            slope[i] = byCode[i] + weight * outputs[i];
            slope[latent + i] =
                (byCode[i] * (code[i] - outputs[i]) + weight * Math.expm1(outputs[latent + i])) / 2;
          }
          return slope;
        };
    return new LatentSample(code, divergence, backward);
  }

  /** Turns the mean by a drawn angle, towards the part of a normal vector that lies across it. */
  private static LatentSample spherical(double[] outputs, RandomGenerator random) {
    int latent = outputs.length - 1;
    double[] unscaled = Arrays.copyOf(outputs, latent);
    double[] mean = Vectors.unit(unscaled);
    double share = RowScaling.logistic(outputs[latent] - Math.log(LARGEST_KAPPA));
    VonMisesFisher angles = VonMisesFisher.of(LARGEST_KAPPA * share, latent);
    double[] normal = Vectors.gaussian(latent, random);
    double[] across = without(normal, mean);
    double[] side = Vectors.unit(across);
    double angle = angles.angle(random);
    double cosine = Math.cos(angle);
    double sine = Math.sin(angle);
    double[] code = new double[latent];
    Arrays.setAll(code, i -> cosine * mean[i] + sine * side[i]);
    Backward backward =
        (byCode, weight) -> {
          double[] byAcross = without(byCode, side);
          Vectors.scale(byAcross, sine / Vectors.norm(across));
          double[] byMean = new double[latent];
          Vectors.add(byMean, cosine, byCode);
          Vectors.add(byMean, -Vectors.dot(byAcross, mean), normal);
          Vectors.add(byMean, -Vectors.dot(normal, mean), byAcross);
          double[] slope = Arrays.copyOf(without(byMean, mean), latent + 1);
          Vectors.scale(slope, 1 / Vectors.norm(unscaled));
          double byAngle = cosine * Vectors.dot(byCode, side) - sine * Vectors.dot(byCode, mean);
          double byKappa = byAngle * angles.angleSlope(angle) + weight * angles.divergenceSlope();
          slope[latent] = byKappa * LARGEST_KAPPA * share * (1 - share);
          return slope;
        };
    return new LatentSample(code, angles.divergence(), backward);
  }

  private static double[] without(double[] vector, double[] unit) {
    return Vectors.plus(vector, -Vectors.dot(vector, unit), unit);
  }
}
