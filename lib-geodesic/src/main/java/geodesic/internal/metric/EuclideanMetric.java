package geodesic.internal.metric;

import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;

/** The paper's equation (4): W(z, z') = |z - z'|^2. */
public enum EuclideanMetric implements Metric {
  INSTANCE;

  @Override
  public double squaredDistance(double[] a, double[] b) {
    return Vectors.squaredDistance(a, b);
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    for (int i = 0; i < a.length; i++) {
      byA[i] = 2 * (a[i] - b[i]);
      byB[i] = -byA[i];
    }
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    return vector.clone();
  }
}
