package geodesic.spark.internal.autoencoder;

import geodesic.internal.linalg.Concentration;
import geodesic.internal.linalg.Vectors;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/**
 * The angle between a von Mises-Fisher distribution's mean and its samples. Its density is
 * proportional to exp(kappa cos) sin^(dimension - 2).
 */
record VonMisesFisher(Concentration concentration, int dimension) {
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(20);

  /** The density is negligible this many of its widths away. */
  private static final double REACH = 10;

  /** Nearer to a pole than this, a derivative would divide by a rounding error. */
  private static final double LEAST_SINE = 1e-12;

  static VonMisesFisher of(double kappa, int dimension) {
    return new VonMisesFisher(Concentration.of(kappa, dimension), dimension);
  }

  /** The Kullback-Leibler divergence from the uniform distribution. */
  double divergence() {
    return -concentration.kappa() * concentration.spread() - concentration.logNormalizer();
  }

  /** The derivative of the divergence by kappa. */
  double divergenceSlope() {
    return concentration.kappa() * concentration.variance();
  }

  /** Draws an angle, by Wood's rejection from a Beta distribution. */
  double angle(RandomGenerator random) {
    double kappa = concentration.kappa();
    double free = dimension - 1.0;
    double b = free / (2 * kappa + Math.hypot(2 * kappa, free));
    double mode = (1 - b) / (1 + b);
    while (true) {
      // One coordinate of a uniform direction has the Beta distribution that is needed.
      double beta = (1 + Vectors.unit(Vectors.gaussian(dimension, random))[0]) / 2;
      double versine = 2 * b * beta / (1 - (1 - b) * beta);
      double logRatio =
          kappa * (1 - versine - mode)
              + free * Math.log((1 - mode + mode * versine) / (1 - mode * mode));
      // Written so that a kappa of NaN ends the loop.
      if (!(logRatio < Math.log(random.nextDouble()))) {
        return 2 * Math.asin(Math.sqrt(Math.min(1, versine / 2)));
      }
    }
  }

  /**
   * How an angle moves with kappa while it stays the same quantile. That gives a gradient without
   * bias, which differentiating the rejection sampler's last proposal would not.
   */
  double angleSlope(double angle) {
    double kappa = concentration.kappa();
    double versine = versine(angle);
    double sine = Math.sin(angle);
    if (sine < LEAST_SINE) {
      return 0;
    }
    // The integral over all angles is zero. The side without the mean has no cancellation.
    double reach = REACH / Math.sqrt(Math.max(kappa, dimension - 2.0));
    double end =
        versine < concentration.spread()
            ? Math.max(0, angle - reach)
            : Math.min(Math.PI, angle + reach);
    double half = (end - angle) / 2;
    double sum = 0;
    for (int i = 0; i < RULE.getNumberOfPoints(); i++) {
      double other = angle + half * (1 + RULE.getPoint(i));
      double otherVersine = versine(other);
      double logDensity =
          kappa * (versine - otherVersine) + (dimension - 2) * Math.log(Math.sin(other) / sine);
      sum += RULE.getWeight(i) * (concentration.spread() - otherVersine) * Math.exp(logDensity);
    }
    return half * sum;
  }

  private static double versine(double angle) {
    double sine = Math.sin(angle / 2);
    return 2 * sine * sine;
  }
}
