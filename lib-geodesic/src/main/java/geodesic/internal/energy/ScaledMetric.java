package geodesic.internal.energy;

import geodesic.internal.linalg.Scaling;
import geodesic.metric.Metric;

/** A user's metric for scaled points. It gets them back in the user's units. */
public record ScaledMetric(Metric metric, Scaling scaling) implements DelegatingMetric {
  /**
   * The metric that the solvers use under a scaling. The two that decode nothing measure the scaled
   * points themselves.
   *
   * @throws geodesic.BadInputException if the scaling cannot give the user's points back
   */
  public static Metric of(Metric metric, Scaling scaling) {
    if (scaling.isNone()
        || metric.equals(Metric.euclidean())
        || metric.equals(Metric.diffusion())) {
      return metric;
    }
    scaling.requireReversible();
    return new ScaledMetric(metric, scaling);
  }

  @Override
  public double[][] decode(double[][] points) {
    return metric.decode(scaling.restore(points));
  }

  @Override
  public double squaredDistance(double[] a, double[] b) {
    return metric.squaredDistance(a, b);
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    metric.gradient(a, b, byA, byB);
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    return metric.tensorTimes(at, vector);
  }
}
