package geodesic.internal.energy;

import geodesic.internal.linalg.Scaling;
import geodesic.metric.Metric;

/** Applies a user's metric to scaled points, by restoring them to the user's units first. */
public record ScaledMetric(Metric metric, Scaling scaling) implements DelegatingMetric {
  /**
   * The metric that the solvers use under a scaling. The Euclidean and diffusion metrics decode
   * nothing, and measure the scaled points themselves.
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
}
