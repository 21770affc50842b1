package geodesic.internal.metric;

import geodesic.internal.linalg.Vectors;
import geodesic.metric.Decoder;
import geodesic.metric.Metric;

/**
 * W(z, z') = factor * |psi(z) - psi(z')|^2, the paper's W_PB of equation (6). With a factor of 1 /
 * (2 variance) it is also the divergence (14) between normal distributions of one fixed variance.
 */
public record PullbackMetric(Decoder decoder, double factor) implements Metric {
  @Override
  public double[][] decode(double[][] points) {
    return decoder.decode(points);
  }

  @Override
  public double squaredDistance(double[] a, double[] b) {
    return factor * Vectors.squaredDistance(a, b);
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    for (int i = 0; i < a.length; i++) {
      byA[i] = 2 * factor * (a[i] - b[i]);
      byB[i] = -byA[i];
    }
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    double[] product = vector.clone();
    Vectors.scale(product, factor);
    return product;
  }
}
