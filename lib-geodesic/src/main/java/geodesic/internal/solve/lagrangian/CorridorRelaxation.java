package geodesic.internal.solve.lagrangian;

import geodesic.internal.model.AdaptiveProjection;
import java.util.List;

/**
 * Relaxes several {@link CorridorPath}s in step, so that the network sees all their nodes at once.
 * A path's result does not depend on the paths beside it.
 *
 * @param followsRidge whether paths are drawn towards the data's ridge, or only kept from leaving
 *     it
 * @param tolerance a path is done once an iteration changes its energy by less than this share
 */
public record CorridorRelaxation(
    AdaptiveProjection projection, boolean followsRidge, double tolerance, int maxIterations) {
  /** Relaxes each path until it {@link #isSettled}, or its iterations run out. */
  public void run(List<CorridorPath> paths) {
    int inner = paths.stream().mapToInt(path -> path.nodes().length - 2).sum();
    float[][] points = new float[inner][];
    float[][] residuals = new float[inner][];
    float[] sigmas = new float[inner];
    AdaptiveProjection.Evaluator network = projection.evaluator();
    CorridorPath[] open = paths.toArray(CorridorPath[]::new);
    for (int count = open.length; count > 0; ) {
      int asked = 0;
      for (int n = 0; n < count; n++) {
        asked = open[n].ask(points, sigmas, residuals, asked);
      }
      network.residuals(points, sigmas, asked, residuals);
      int left = 0;
      for (int n = 0; n < count; n++) {
        CorridorPath path = open[n];
        if (path.iterations() == 0) {
          path.begin(followsRidge);
        } else {
          path.measure();
        }
        path.improve();
        if (!isSettled(path) && path.iterations() < maxIterations) {
          open[left++] = path;
        }
      }
      count = left;
    }
  }

  /** Whether the network has seen a path after a step, and a further step changed little. */
  public boolean isSettled(CorridorPath path) {
    return path.iterations() > 1 && path.change() <= tolerance;
  }
}
