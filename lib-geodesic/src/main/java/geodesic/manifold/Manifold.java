package geodesic.manifold;

import geodesic.internal.linalg.Vectors;

/**
 * A set given implicitly by its residual, zeta(z) = z - projection(z) (the paper's equation 1).
 *
 * <p>The residual may be approximate, as a learned one is. It must point across the set and grow
 * like the distance to it. Calls come in batches, and from several threads at once.
 */
public interface Manifold {
  /** The number of coordinates of a point. */
  int dimension();

  /**
   * A length well below the set's radii of curvature and the gaps between its parts: sigma, for a
   * learned projection. The solver's steps and tolerances are multiples of it.
   */
  double resolution();

  /** Writes the residual of {@code points[i]} to {@code residuals[i]}. */
  void residuals(double[][] points, double[][] residuals);

  /**
   * Writes the residuals, and to {@code derivatives[i][j]} the residual's derivative at {@code
   * points[i]} along the unit vector {@code directions[i][j]}. Every point has equally many
   * directions. The default takes central differences.
   */
  default void linearize(
      double[][] points, double[][][] directions, double[][] residuals, double[][][] derivatives) {
    residuals(points, residuals);
    // The error of central differences is about the square of this share. Doubles are precise
    // enough for so short a step.
    double resolutionsPerStep = 1e-3;
    double step = resolutionsPerStep * resolution();
    int count = points.length;
    for (int j = 0; count > 0 && j < directions[0].length; j++) {
      double[][] probes = new double[2 * count][];
      for (int i = 0; i < count; i++) {
        probes[i] = Vectors.plus(points[i], step, directions[i][j]);
        probes[count + i] = Vectors.plus(points[i], -step, directions[i][j]);
      }
      double[][] values = new double[2 * count][dimension()];
      residuals(probes, values);
      for (int i = 0; i < count; i++) {
        for (int f = 0; f < dimension(); f++) {
          derivatives[i][j][f] = (values[i][f] - values[count + i][f]) / (2 * step);
        }
      }
    }
  }
}
