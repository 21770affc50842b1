package geodesic.internal.model;

import geodesic.manifold.Manifold;
import java.util.Arrays;

/** No constraint: every point is its own projection. */
public record WholeSpace(int dimension, double resolution) implements Manifold {
  @Override
  public void residuals(double[][] points, double[][] residuals) {
    for (double[] residual : residuals) {
      Arrays.fill(residual, 0);
    }
  }

  @Override
  public void linearize(
      double[][] points, double[][][] directions, double[][] residuals, double[][][] derivatives) {
    residuals(points, residuals);
    for (double[][] atPoint : derivatives) {
      residuals(atPoint, atPoint);
    }
  }
}
