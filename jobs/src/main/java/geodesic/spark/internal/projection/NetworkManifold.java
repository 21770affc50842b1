package geodesic.spark.internal.projection;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import java.util.Arrays;

/** A manifold whose residuals come from a network in float32, which is costly to call. */
public interface NetworkManifold extends Manifold {

  /**
   * A difference step in units of the resolution: long for float32, and short for the curvature.
   */
  double STEP = 0.02;

  @Override
  default void linearize(
      double[][] at, double[][][] directions, double[][] residuals, double[][][] derivatives) {
    // One call, and a step that is long enough for float32.
    double step = STEP * resolution();
    int each = at.length == 0 ? 0 : 2 * directions[0].length + 1;
    double[][] probes = new double[at.length * each][];
    for (int i = 0; i < probes.length; i++) {
      probes[i] = at[i / each].clone();
      int j = i % each - 1;
      if (j >= 0) {
        Vectors.add(probes[i], j % 2 == 0 ? step : -step, directions[i / each][j / 2]);
      }
    }
    double[][] values = Vectors.zeros(probes.length, dimension());
    residuals(probes, values);
    for (int i = 0; i < at.length; i++) {
      System.arraycopy(values[i * each], 0, residuals[i], 0, at[i].length);
      for (int j = 0; j < directions[i].length; j++) {
        double[] ahead = values[i * each + 2 * j + 1];
        double[] behind = values[i * each + 2 * j + 2];
        Arrays.setAll(derivatives[i][j], f -> (ahead[f] - behind[f]) / (2 * step));
      }
    }
  }
}
