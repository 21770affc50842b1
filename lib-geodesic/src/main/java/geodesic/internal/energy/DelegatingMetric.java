package geodesic.internal.energy;

import geodesic.metric.Metric;

/** A metric that hands its distances and their derivatives to another. */
public interface DelegatingMetric extends Metric {
  Metric metric();

  /** Whether a metric brings its own gradient, and not the default differences. */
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
