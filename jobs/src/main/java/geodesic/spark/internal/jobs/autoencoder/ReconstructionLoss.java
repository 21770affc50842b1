package geodesic.spark.internal.jobs.autoencoder;

import geodesic.internal.linalg.Concentration;
import geodesic.spark.internal.autoencoder.RowContent;
import geodesic.spark.internal.autoencoder.RowScaling;

/**
 * The loss of a decoded row: half its squared error in units of the data's scale. A VAE's is the
 * negative log-likelihood under variances that the decoder gives, up to a constant, so that the
 * balance with the prior does not depend on the data's units or noise.
 *
 * @param hasSpread whether the decoder's outputs end in variances
 */
record ReconstructionLoss(RowScaling form, boolean hasSpread) {
  /**
   * Returns the loss of the decoder's outputs for a standardised row.
   *
   * @param slope filled with the derivative by the outputs
   */
  double loss(double[] outputs, float[] target, double[] slope) {
    double[] row = form.row(outputs);
    int span = row.length / form.spreads();
    double loss = 0;
    for (int part = 0; part < form.spreads(); part++) {
      int spread = row.length + part;
      double variance = hasSpread ? form.variance(outputs[spread]) : form.scale() * form.scale();
      double precision = 1 / variance;
      double misfit = 0;
      for (int i = part * span; i < (part + 1) * span; i++) {
        double error = row[i] - (form.mean()[i] + form.scale() * target[i]);
        slope[i] = error * precision;
        misfit += error * slope[i] / 2;
      }
      loss += misfit;
      if (hasSpread) {
        double byLogVariance;
        if (form.content() == RowContent.DIRECTIONS) {
          // Between unit vectors, half the squared error is 1 less the cosine.
          Concentration concentration = Concentration.of(precision, span);
          loss += concentration.logNormalizer();
          byLogVariance = precision * concentration.spread() - misfit;
        } else {
          loss += span * Math.log(variance) / 2;
          byLogVariance = span / 2.0 - misfit;
        }
        slope[spread] = byLogVariance * (1 - form.variance(Double.NEGATIVE_INFINITY) * precision);
      }
    }
    form.pullBack(outputs, row, slope);
    return loss;
  }
}
