package geodesic.internal.linalg;

/**
 * The normalising constant and the moments of a von Mises-Fisher distribution at one concentration
 * kappa. In p dimensions and with nu = p/2 - 1, the normaliser is I_nu(kappa) / kappa^nu, up to a
 * constant. That overflows from kappa = 700, so this holds its logarithm, less the leading term
 * kappa.
 *
 * @param logNormalizer the logarithm of the mean of exp(kappa * (cosine - 1)) over the sphere
 * @param spread 1 less the mean cosine: 1 - I_(nu + 1) / I_nu
 * @param variance the variance of the cosine
 */
public record Concentration(double kappa, double logNormalizer, double spread, double variance) {
  /** The asymptotic series reaches double precision once kappa exceeds both this and nu^2. */
  private static final double LARGE = 30;

  /** A term under this share of a sum is lost in double precision. */
  private static final double NEGLIGIBLE = 1e-18;

  /** A sum that grows past this is scaled down, well before it could overflow. */
  private static final double RESCALE = 1e200;

  /** For the unit sphere in a space of so many dimensions. */
  public static Concentration of(double kappa, int dimension) {
    double order = dimension / 2.0 - 1;
    return kappa < Math.max(LARGE, order * order)
        ? byPowers(kappa, order)
        : asymptotically(kappa, order);
  }

  /** The power series of I_nu, whose terms are all positive. */
  private static Concentration byPowers(double kappa, double order) {
    double term = 1;
    double sum = 0;
    double raised = 0;
    double logScale = 0;
    for (int j = 1; term > NEGLIGIBLE * sum; j++) {
      sum += term;
      raised += term / (order + j);
      term *= kappa * kappa / (4.0 * j * (order + j));
      if (sum > RESCALE) {
        term /= RESCALE;
        sum /= RESCALE;
        raised /= RESCALE;
        logScale += Math.log(RESCALE);
      }
    }
    double meanPerKappa = raised / sum / 2;
    double mean = kappa * meanPerKappa;
    return new Concentration(
        kappa,
        Math.log(sum) + logScale - kappa,
        1 - mean,
        1 - mean * mean - (2 * order + 1) * meanPerKappa);
  }

  /** Hankel's expansion, differentiated term by term so that nothing cancels. */
  private static Concentration asymptotically(double kappa, double order) {
    double term = 1;
    double sum = 0;
    double first = 0;
    double second = 0;
    for (int j = 0; j < 2 * LARGE && Math.abs(term) > NEGLIGIBLE; j++) {
      sum += term;
      first += j * term;
      second += j * (j + 1.0) * term;
      term *= ((2.0 * j + 1) * (2.0 * j + 1) - 4 * order * order) / (8.0 * (j + 1) * kappa);
    }
    double power = order + 0.5;
    double constant = logFactorial(order) + order * Math.log(2) - Math.log(2 * Math.PI) / 2;
    return new Concentration(
        kappa,
        constant - power * Math.log(kappa) + Math.log(sum),
        (power + first / sum) / kappa,
        (power + second / sum - first * first / (sum * sum)) / (kappa * kappa));
  }

  /** The logarithm of Gamma(x + 1), for a multiple of one half. */
  private static double logFactorial(double x) {
    double sum = x == Math.rint(x) ? 0 : Math.log(Math.PI) / 2;
    for (int less = 0; less < x; less++) {
      sum += Math.log(x - less);
    }
    return sum;
  }
}
