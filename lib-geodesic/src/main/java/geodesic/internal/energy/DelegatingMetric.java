package geodesic.internal.energy;

import geodesic.metric.Metric;

/** A metric that wraps another. By default it hands every call on. */
public interface DelegatingMetric extends Metric {
  Metric metric();

  @Override
  default double[][] decode(double[][] points) {
    return metric().decode(points);
  }

  @Override
  default double squaredDistance(double[] a, double[] b) {
    return metric().squaredDistance(a, b);
  }

  @Override
  default void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    metric().gradient(a, b, byA, byB);
  }

  @Override
  default double[] tensorTimes(double[] at, double[] vector) {
    return metric().tensorTimes(at, vector);
  }

  /** Whether a metric overrides {@link Metric#gradient}, whose default takes finite differences. */
  static boolean hasDerivatives(Metric metric) {
    if (metric instanceof DelegatingMetric layered) {
      return hasDerivatives(layered.metric());
    }
    Class<?> vector = double[].class;
    try {
      Class<?> type = metric.getClass();
      return type.getMethod("gradient", vector, vector, vector, vector).getDeclaringClass()
          != Metric.class;
    } catch (NoSuchMethodException e) {
      throw new AssertionError(e);
    }
  }
}
