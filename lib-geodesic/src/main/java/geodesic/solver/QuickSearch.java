package geodesic.solver;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import geodesic.solver.Search.Leg;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Solves the legs that stay well inside thin, smooth data, under the Euclidean metric or the
 * pullback of a smooth decoder. It relaxes their routes on a {@link Quilt}, and calls the manifold
 * only once, to check the best path's nodes and put them exactly on it. Any leg that meets a doubt
 * is left to the {@link Search}.
 */
record QuickSearch(Quilt quilt, Manifold manifold, Limits limits) {
  /** The best path of a leg, with each node's patch. */
  private record Found(Leg leg, double[][] positions, Patch[] patches, int steps) {}

  /** Gives legs their curves, and returns the others. */
  List<Leg> run(List<Leg> legs, Function<Leg, List<Starts.Layout>> startsOf) {
    Map<Integer, Glide> glides = new HashMap<>();
    List<Found> found = new ArrayList<>();
    List<Leg> left = new ArrayList<>();
    for (Leg leg : legs) {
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

  private @Nullable Found best(Leg leg, List<Starts.Layout> layouts, Map<Integer, Glide> glides) {
    Found best = null;
    double squaredLength = Double.POSITIVE_INFINITY;
    int steps = 0;
    for (Starts.Layout first : layouts) {
      for (Starts.Layout layout = first; ; layout = layout.halved()) {
        int segments = layout.positions().length - 1;
        Glide glide =
            glides.computeIfAbsent(
                segments, n -> new Glide(quilt, limits, n, manifold.dimension()));
        Glide.Outcome outcome = glide.relax(layout, squaredLength / (2 * segments));
        steps += glide.steps();
        boolean isCoarse = glide.sag() > Inspection.SAG * limits.sigma();
        if (outcome == Glide.Outcome.BEATEN
            || (outcome == Glide.Outcome.SETTLED
                && 2 * segments * glide.energy() >= squaredLength)) {
          break;
        }
        if (outcome == Glide.Outcome.LOST || (isCoarse && 2 * segments > Search.FINEST)) {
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
      double span = Allowance.span(length, Vectors.norm(offsets[end]), limits.sigma());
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
