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
 * Solves the legs that stay well inside thin, smooth data, under the Euclidean metric or the
 * pullback of a smooth decoder. It relaxes their routes on a {@link QuadraticPatches}, and calls
 * the manifold only once, to check the best path's nodes and put them exactly on it. Any leg that
 * meets a doubt is left to the augmented Lagrangian method.
 */
public record PatchSearch(QuadraticPatches quilt, Manifold manifold, Thresholds limits) {
  /** The best path of a leg, with each node's patch. */
  private record Found(
      PathProblem leg, double[][] positions, QuadraticPatch[] patches, int steps) {}

  /** Gives legs their curves, and returns the others. */
  public List<PathProblem> run(
      List<PathProblem> legs, Function<PathProblem, List<InitialPath>> startsOf) {
    Map<Integer, PatchNewton> glides = new HashMap<>();
    List<Found> found = new ArrayList<>();
    List<PathProblem> left = new ArrayList<>();
    for (PathProblem leg : legs) {
      Found best = best(leg, startsOf.apply(leg), glides);
      if (best == null) {
        left.add(leg);
      } else {
        found.add(best);
      }
    }
    List<double[]> inner = new ArrayList<>();
    for (Found path : found) {
      inner.addAll(Arrays.asList(path.positions).subList(1, path.positions.length - 1));
    }
    double[][] residuals = Vectors.zeros(inner.size(), manifold.dimension());
    manifold.residuals(inner.toArray(double[][]::new), residuals);
    int first = 0;
    for (Found path : found) {
      if (!finish(path, residuals, first)) {
        left.add(path.leg);
      }
      first += path.positions.length - 2;
    }
    return left;
  }

  private @Nullable Found best(
      PathProblem leg, List<InitialPath> layouts, Map<Integer, PatchNewton> glides) {
    Found best = null;
    double squaredLength = Double.POSITIVE_INFINITY;
    int steps = 0;
    for (InitialPath first : layouts) {
      for (InitialPath layout = first; ; layout = layout.halved()) {
        int segments = layout.positions().length - 1;
        PatchNewton glide =
            glides.computeIfAbsent(
                segments, n -> new PatchNewton(quilt, limits, n, manifold.dimension()));
        PatchNewton.Outcome outcome = glide.relax(layout, squaredLength / (2 * segments));
        steps += glide.steps();
        boolean isCoarse = glide.sag() > Thresholds.SAG * limits.sigma();
        if (outcome == PatchNewton.Outcome.BEATEN
            || (outcome == PatchNewton.Outcome.SETTLED
                && 2 * segments * glide.energy() >= squaredLength)) {
          break;
        }
        if (outcome == PatchNewton.Outcome.LOST || (isCoarse && 2 * segments > Thresholds.FINEST)) {
          return null;
        }
        if (!isCoarse) {
          squaredLength = 2 * segments * glide.energy();
          best = new Found(leg, copy(glide.positions), glide.patches(), 0);
          break;
        }
      }
    }
    return best == null ? null : new Found(leg, best.positions, best.patches, steps);
  }

  private static double[][] copy(double[][] rows) {
    double[][] copy = new double[rows.length][];
    for (int k = 0; k < rows.length; k++) {
      copy[k] = rows[k].clone();
    }
    return copy;
  }

  /** Checks a path against the residuals at its inner nodes, and if it holds, hands it over. */
  private boolean finish(Found path, double[][] residuals, int first) {
    double[][] nodes = path.positions;
    int last = nodes.length - 1;
    double violation = 0;
    double length = 0;
    for (int k = 1; k < last; k++) {
      double[] residual = residuals[first + k - 1];
      if (!(Vectors.norm(residual) <= limits.level())) {
        return false;
      }
      path.patches[k].keepAcross(residual);
      violation = Math.max(violation, Vectors.norm(residual));
      Vectors.add(nodes[k], -1, residual);
      length += Vectors.distance(nodes[k - 1], nodes[k]) * last / (last - 1);
    }
    if (violation > limits.precision()) {
      return false;
    }
    double[][] ends = {path.leg.from().position(), path.leg.to().position()};
    double[][] offsets = {Vectors.minus(ends[0], nodes[0]), Vectors.minus(ends[1], nodes[last])};
    for (int end = 0; end < 2; end++) {
      double span = Thresholds.fadeLength(length, Vectors.norm(offsets[end]), limits.sigma());
      for (int k = 1; k < last && k * length < span * last; k++) {
        Vectors.add(nodes[end == 0 ? k : last - k], 1 - k * length / last / span, offsets[end]);
      }
    }
    nodes[0] = ends[0];
    nodes[last] = ends[1];
    path.leg.settle(nodes, violation, path.steps);
    return true;
  }
}
