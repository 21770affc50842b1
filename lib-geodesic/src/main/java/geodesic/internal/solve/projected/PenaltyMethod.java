package geodesic.internal.solve.projected;

import geodesic.internal.energy.FixedEnds;
import geodesic.internal.energy.FullGradientEnergy;
import geodesic.internal.energy.Lbfgs;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.DiscretePath;
import geodesic.manifold.DistanceFunction;
import geodesic.solver.SolverOptions;
import java.util.Arrays;

/**
 * The paper's quadratic penalty method for a distance function d: L-BFGS on the path energy plus mu
 * / 2 times the sum of d^2 over the nodes, for a growing mu. A penalty leaves the nodes just inside
 * each bend, so at the end they are moved onto the manifold.
 */
record PenaltyMethod(DistanceFunction function, FullGradientEnergy forces, SolverOptions options)
    implements PathMinimiser {
  /** In units of the springs' stiffness, as are the next two. */
  private static final double FIRST_PENALTY = 10;

  private static final double HIGHEST_PENALTY = 1e6;
  private static final double GROWTH = 10;
  private static final int NEWTON_STEPS = 4;

  @Override
  public double[] distances(double[][] points) {
    return Arrays.stream(function.distances(points)).map(Math::abs).toArray();
  }

  /** Newton's method on d, which does not mind if d's slope is not 1. */
  @Override
  public double[][] projected(double[][] points) {
    double[][] nodes = points.clone();
    double[] d = distances(nodes);
    double negligible = 1e-4 * function.resolution();
    boolean moved = true;
    for (int step = 0; step < NEWTON_STEPS && moved && Vectors.maxNorm(d) > negligible; step++) {
      double[][] trial = function.pulls(nodes);
      for (int k = 0; k < nodes.length; k++) {
        double pull = Vectors.norm(trial[k]);
        double slope = Math.max(0.1, pull / d[k]);
        trial[k] = pull > 0 ? Vectors.plus(nodes[k], -d[k] / slope / pull, trial[k]) : nodes[k];
      }
      double[] after = distances(trial);
      moved = false;
      for (int k = 0; k < nodes.length; k++) {
        if (after[k] < 0.9 * d[k]) {
          nodes[k] = trial[k];
          d[k] = after[k];
          moved = true;
        }
      }
    }
    return nodes;
  }

  @Override
  public DiscretePath relaxed(double[][] start) {
    FixedEnds path = new FixedEnds(start[0], start[start.length - 1]);
    double stiffness = forces.stiffness(start);
    double precision = 10 * Math.sqrt(options.tolerance()) * function.resolution();
    double[] z = FixedEnds.join(FixedEnds.inner(start));
    double violation = Double.POSITIVE_INFINITY;
    int steps = 0;
    boolean settled = false;
    for (double mu = FIRST_PENALTY; mu <= HIGHEST_PENALTY; mu *= GROWTH) {
      Lbfgs.Result<Lbfgs.Plain> result = descend(path, z, mu * stiffness, stiffness);
      if (!Double.isFinite(result.sample().value())) {
        return new DiscretePath(start, Double.NaN, steps, null);
      }
      double moved = Vectors.maxNorm(Vectors.minus(result.sample().point(), z));
      z = result.sample().point();
      steps += result.steps();
      settled = result.end() != Lbfgs.End.FAILED;
      double before = violation;
      violation = Vectors.maxNorm(distances(path.split(z)));
      // A learned distance need not reach zero, and then a higher penalty changes nothing.
      if (violation <= precision || (violation > 0.7 * before && moved <= precision)) {
        break;
      }
    }
    double[][] inner = projected(path.split(z));
    return new DiscretePath(
        path.withEnds(inner),
        Vectors.maxNorm(distances(inner)),
        steps,
        settled
            ? null
            : "the tolerance was not met in "
                + Lbfgs.stepsLike(options.maxIterations())
                + " steps");
  }

  private Lbfgs.Result<Lbfgs.Plain> descend(
      FixedEnds path, double[] z, double mu, double stiffness) {
    return Lbfgs.minimize(
        at(path, z, mu, stiffness),
        (point, last) -> at(path, point, mu, stiffness),
        // L-BFGS underrates the gain along the manifold, where only the springs resist.
        (sample, gain) ->
            Vectors.dot(sample.gradient(), path.relieve(sample.gradient(), stiffness, 0))
                <= options.tolerance() * sample.value(),
        new Lbfgs.Limits(
            Lbfgs.stepsLike(options.maxIterations()), 4 * function.resolution(), true));
  }

  private Lbfgs.Plain at(FixedEnds path, double[] z, double mu, double stiffness) {
    double[][] inner = path.split(z);
    FullGradientEnergy.Load load = forces.on(path.withEnds(inner));
    double[] d = distances(inner);
    double[] gradient = FixedEnds.join(load.gradient());
    Vectors.add(gradient, mu, FixedEnds.join(function.pulls(inner)));
    double value = load.energy() + mu / 2 * Vectors.dot(d, d);
    return new Lbfgs.Plain(z, value, gradient, forces -> path.relieve(forces, stiffness, mu));
  }
}
