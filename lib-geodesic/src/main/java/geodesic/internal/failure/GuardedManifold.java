package geodesic.internal.failure;

import geodesic.BadInputException;
import geodesic.manifold.DistanceFunction;
import geodesic.manifold.Manifold;

/**
 * Wraps a user's manifold so that each exception becomes a {@link BadInputException}. A solver can
 * then tell the user's failures from its own.
 */
public record GuardedManifold(Manifold manifold) implements Manifold {
  @Override
  public int dimension() {
    return manifold.dimension();
  }

  @Override
  public double resolution() {
    return manifold.resolution();
  }

  @Override
  public void residuals(double[][] points, double[][] residuals) {
    try {
      manifold.residuals(points, residuals);
    } catch (RuntimeException e) {
      throw blamed(e);
    }
  }

  @Override
  public void linearize(
      double[][] points, double[][][] directions, double[][] residuals, double[][][] derivatives) {
    try {
      manifold.linearize(points, directions, residuals, derivatives);
    } catch (RuntimeException e) {
      throw blamed(e);
    }
  }

  /** The same guard around a distance function. */
  public record GuardedDistance(DistanceFunction function) implements DistanceFunction {
    @Override
    public int dimension() {
      return function.dimension();
    }

    @Override
    public double resolution() {
      return function.resolution();
    }

    @Override
    public double[] distances(double[][] points) {
      try {
        return function.distances(points);
      } catch (RuntimeException e) {
        throw blamed(e);
      }
    }

    @Override
    public double[][] pulls(double[][] points) {
      try {
        return function.pulls(points);
      } catch (RuntimeException e) {
        throw blamed(e);
      }
    }
  }

  private static BadInputException blamed(RuntimeException failure) {
    SystemFailure.rethrowIfBehind(failure);
    return failure instanceof BadInputException known
        ? known
        : new BadInputException("The manifold fails: " + failure, failure);
  }
}
