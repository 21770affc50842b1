package geodesic.internal.metric;

import geodesic.metric.Decoder;
import geodesic.metric.Metric;

/**
 * The paper's W_KL of equation (14), between normal distributions with diagonal covariance. An
 * image holds the means and then the logarithms of the variances.
 */
public record GaussianKlMetric(Decoder decoder) implements Metric {
  @Override
  public double[][] decode(double[][] points) {
    double[][] images = decoder.decode(points);
    for (double[] image : images) {
      Directions.count(image, 2, "a mean and its log variance");
    }
    return images;
  }

  @Override
  public double squaredDistance(double[] a, double[] b) {
    int count = a.length / 2;
    double sum = 0;
    for (int i = 0; i < count; i++) {
      double gap = a[i] - b[i];
      double logRatio = a[count + i] - b[count + i];
      sum += Math.expm1(logRatio) - logRatio + gap * gap * Math.exp(-b[count + i]);
    }
    return sum / 2;
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    int count = a.length / 2;
    for (int i = 0; i < count; i++) {
      double gap = a[i] - b[i];
      byA[i] = gap * Math.exp(-b[count + i]);
      byB[i] = -byA[i];
      byA[count + i] = Math.expm1(a[count + i] - b[count + i]) / 2;
      byB[count + i] = -byA[count + i] - gap * byA[i] / 2;
    }
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    int count = at.length / 2;
    double[] product = new double[at.length];
    for (int i = 0; i < count; i++) {
      product[i] = vector[i] * Math.exp(-at[count + i]) / 2;
      product[count + i] = vector[count + i] / 4;
    }
    return product;
  }
}
