package geodesic.internal.solve.legacy;

import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.solve.rough.Corner;
import geodesic.internal.solve.rough.Corridors;
import geodesic.internal.solve.rough.RelaxedPath;
import geodesic.internal.solve.rough.RouteRelaxation;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Relaxes several {@link CorridorPath}s together, so that the network is evaluated at all their
 * nodes in one batch.
 */
public final class CorridorRelaxation implements RouteRelaxation {
  /** The corridor's radius, in distances from a sample to its second neighbour. */
  private static final double RIDGE_WIDTH = 0.25;

  private static final double SUPPORT_WIDTH = 0.5;

  private final AdaptiveProjection projection;
  private final Corridors corridors;
  private final boolean followsRidge;
  private final double tolerance;
  private final int maxIterations;

  /** Relaxes with at least so many segments. */
  public CorridorRelaxation(TrainingSamples samples, SolverOptions options, int segments) {
    projection = samples.projection();
    followsRidge = options.constraint() == Constraint.RIDGE;
    corridors = new Corridors(samples, followsRidge ? RIDGE_WIDTH : SUPPORT_WIDTH, segments);
    tolerance = Math.sqrt(options.tolerance());
    maxIterations = options.maxIterations();
  }

  @Override
  public List<RelaxedPath> relax(List<List<Corner>> routes) {
    List<CorridorPath> paths =
        routes.stream().map(corridors::along).map(CorridorPath::new).toList();
    run(paths);
    return paths.stream().map(path -> path.result(fault(path))).toList();
  }

  /** Format 2 did not check the shown nodes, so these paths keep their status. */
  @Override
  public List<RelaxedPath> checkedAt(List<RelaxedPath> paths, List<double[]> shown) {
    return paths;
  }

  private void run(List<CorridorPath> paths) {
    int inner = paths.stream().mapToInt(CorridorPath::innerNodes).sum();
    float[][] points = new float[inner][];
    float[][] residuals = new float[inner][];
    float[] sigmas = new float[inner];
    CorridorPath[] open = paths.toArray(CorridorPath[]::new);
    int count = open.length;
    while (count > 0) {
      int asked = 0;
      for (int n = 0; n < count; n++) {
        asked = open[n].ask(points, sigmas, residuals, asked);
      }
      projection.residuals(points, sigmas, asked, residuals);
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

  private @Nullable String fault(CorridorPath path) {
    if (!path.isOnData()) {
      return DiscretePath.OFF_THE_DATA;
    }
    return isSettled(path) ? null : DiscretePath.unsettled(maxIterations);
  }

  /** Whether the network has been evaluated after a step, and a further step changed little. */
  private boolean isSettled(CorridorPath path) {
    return path.iterations() > 1 && path.change() <= tolerance;
  }
}
