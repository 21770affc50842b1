package geodesic.internal.metric;

import geodesic.BadInputException;
import geodesic.metric.Metric;

/** A marker for the metric that a model takes from its own neighbour graph. It has no formula. */
public enum DiffusionMetric implements Metric {
  INSTANCE;

  @Override
  public double squaredDistance(double[] a, double[] b) {
    throw new BadInputException(
        "The diffusion metric comes from a model's neighbour graph, and has no formula for two"
            + " points. Ask a GeodesicSolver for their distance.");
  }
}
