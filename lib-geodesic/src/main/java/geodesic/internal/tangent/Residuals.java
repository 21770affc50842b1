package geodesic.internal.tangent;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;

/** The paper's zeta of equation (1), for callers that have no arrays to fill. */
public final class Residuals {
  private Residuals() {}

  /** The residual of each point. */
  public static double[][] of(Manifold manifold, double[][] points) {
    double[][] residuals = Vectors.zeros(points.length, manifold.dimension());
    manifold.residuals(points, residuals);
    return residuals;
  }
}
