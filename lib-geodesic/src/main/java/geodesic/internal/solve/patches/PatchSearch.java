package geodesic.internal.solve.patches;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.InitialPath;
import geodesic.internal.path.PathProblem;
import geodesic.internal.path.Thresholds;
import geodesic.manifold.Manifold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Solves the problems that stay well inside thin, smooth data, under the Euclidean metric or the
 * pullback of a smooth decoder. It relaxes their routes on {@link QuadraticPatches}, and calls the
 * manifold only once, to check the best path's nodes and put them exactly on it. A path that fails
 * any check is left to the augmented Lagrangian method.
 */
public record PatchSearch(QuadraticPatches allPatches, Manifold manifold, Thresholds thresholds) {
  /** The best path of a problem, with each node's patch. */
  private record BestPath(
      PathProblem problem, double[][] positions, QuadraticPatch[] patches, int steps) {}

  /** Solves the problems that it can, and returns the others. */
  public List<PathProblem> run(
      List<PathProblem> problems, Function<PathProblem, List<InitialPath>> startsOf) {
    Map<Integer, PatchNewton> newtons = new HashMap<>();
    List<BestPath> found = new ArrayList<>();
    List<PathProblem> left = new ArrayList<>();
    for (PathProblem problem : problems) {
      BestPath best = best(problem, startsOf.apply(problem), newtons);
      if (best == null) {
        left.add(problem);
      } else {
        found.add(best);
      }
    }
    List<double[]> inner = new ArrayList<>();
    for (BestPath path : found) {
      inner.addAll(Arrays.asList(path.positions).subList(1, path.positions.length - 1));
    }
    double[][] residuals = Vectors.zeros(inner.size(), manifold.dimension());
    manifold.residuals(inner.toArray(double[][]::new), residuals);
    int first = 0;
    for (BestPath path : found) {
      if (!accept(path, residuals, first)) {
        left.add(path.problem);
      }
      first += path.positions.length - 2;
    }
    return left;
  }

  /**
   * Relaxes each start, with halved segments while its chords sag. Returns null if any start is
   * lost.
   */
  private @Nullable BestPath best(
      PathProblem problem, List<InitialPath> initialPaths, Map<Integer, PatchNewton> newtons) {
    BestPath best = null;
    double squaredLength = Double.POSITIVE_INFINITY;
    int steps = 0;
    for (InitialPath first : initialPaths) {
      for (InitialPath initial = first; ; initial = initial.halved()) {
        int segments = initial.positions().length - 1;
        PatchNewton newton =
            newtons.computeIfAbsent(
                segments, n -> new PatchNewton(allPatches, thresholds, n, manifold.dimension()));
        PatchNewton.Ending outcome = newton.relax(initial, squaredLength / (2 * segments));
        steps += newton.steps();
        boolean isCoarse = newton.sag() > Thresholds.SAG * thresholds.sigma();
        if (outcome == PatchNewton.Ending.BEATEN
            || (outcome == PatchNewton.Ending.SETTLED
                && 2 * segments * newton.energy() >= squaredLength)) {
          break;
        }
        if (outcome == PatchNewton.Ending.LOST || (isCoarse && 2 * segments > Thresholds.FINEST)) {
          return null;
        }
        if (!isCoarse) {
          squaredLength = 2 * segments * newton.energy();
          best = new BestPath(problem, copy(newton.positions), newton.patches(), 0);
          break;
        }
      }
    }
    return best == null ? null : new BestPath(problem, best.positions, best.patches, steps);
  }

  private static double[][] copy(double[][] rows) {
    double[][] copy = new double[rows.length][];
    for (int k = 0; k < rows.length; k++) {
      copy[k] = rows[k].clone();
    }
    return copy;
  }

  /**
   * Checks a path against the residuals at its inner nodes. If it passes, its nodes are moved onto
   * the manifold and it becomes the problem's answer.
   */
  private boolean accept(BestPath path, double[][] residuals, int first) {
    double[][] nodes = path.positions;
    int last = nodes.length - 1;
    double violation = 0;
    double length = 0;
    for (int k = 1; k < last; k++) {
      double[] residual = residuals[first + k - 1];
      if (!(Vectors.norm(residual) <= thresholds.level())) {
        return false;
      }
      path.patches[k].keepAcross(residual);
      violation = Math.max(violation, Vectors.norm(residual));
      Vectors.add(nodes[k], -1, residual);
      length += Vectors.distance(nodes[k - 1], nodes[k]) * last / (last - 1);
    }
    if (violation > thresholds.precision()) {
      return false;
    }
    // The path runs between the ends' projections. Each end's offset is added back, and fades out
    // along the path.
    double[][] ends = {path.problem.from().position(), path.problem.to().position()};
    double[][] offsets = {Vectors.minus(ends[0], nodes[0]), Vectors.minus(ends[1], nodes[last])};
    for (int end = 0; end < 2; end++) {
      double span = Thresholds.fadeLength(length, Vectors.norm(offsets[end]), thresholds.sigma());
      for (int k = 1; k < last && k * length < span * last; k++) {
        Vectors.add(nodes[end == 0 ? k : last - k], 1 - k * length / last / span, offsets[end]);
      }
    }
    nodes[0] = ends[0];
    nodes[last] = ends[1];
    path.problem.settle(nodes, violation, path.steps);
    return true;
  }
}
