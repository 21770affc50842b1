package geodesic.internal.solve.projected;

import geodesic.internal.energy.FixedEnds;
import geodesic.internal.energy.FullGradientEnergy;
import geodesic.internal.energy.Lbfgs;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.Thresholds;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian.Penalty;
import geodesic.manifold.DistanceFunction;
import geodesic.solver.SolverOptions;
import java.util.Arrays;

/**
 * The paper's quadratic penalty method for a distance function d, which is the {@link
 * AugmentedLagrangian} without multipliers. L-BFGS minimises the path energy plus mu / 2 times the
 * sum of d^2 over the nodes, for a growing mu. A penalty leaves the nodes just inside each bend, so
 * at the end they are moved onto the manifold.
 */
record PenaltyMethod(
    DistanceFunction function, FullGradientEnergy pathEnergy, SolverOptions options)
    implements PathMinimiser {
  /**
   * The penalty, in units of a segment's stiffness. It starts low, so that the nodes can slide far
   * before they are held. Each round raises it tenfold, which cuts the violation by about as much.
   * Beyond a million the problem is too ill-conditioned for L-BFGS.
   */
  private static final Penalty FIRST_PENALTY = new Penalty(10, 10, 1e6);

  /** Projecting onto a true distance takes one step, and onto an approximate one a few. */
  private static final int NEWTON_STEPS = 4;

  /** Points within this share of the resolution from the manifold are not projected further. */
  private static final double NEGLIGIBLE = 1e-4;

  /** Where a learned distance flattens out, this floor keeps Newton's step within ten times d. */
  private static final double LEAST_SLOPE = 0.1;

  /**
   * A Newton step is taken only if it leaves less than this share of d, which need not reach zero.
   */
  private static final double NEWTON_FALL = 0.9;

  /** A higher penalty that leaves more than this share of the violation has achieved nothing. */
  private static final double STALLED_FALL = 0.7;

  /**
   * The most that a coordinate changes in one step, in units of the resolution. A longer step could
   * jump a gap.
   */
  private static final double LONGEST_STEP = 4;

  @Override
  public double[] distances(double[][] points) {
    return Arrays.stream(function.distances(points)).map(Math::abs).toArray();
  }

  /** Newton's method on d, which also works where the slope of d is not 1. */
  @Override
  public double[][] projected(double[][] points) {
    double[][] nodes = points.clone();
    double[] d = distances(nodes);
    double negligible = NEGLIGIBLE * function.resolution();
    boolean moved = true;
    for (int step = 0; step < NEWTON_STEPS && moved && Vectors.maxNorm(d) > negligible; step++) {
      double[][] trial = function.pulls(nodes);
      for (int k = 0; k < nodes.length; k++) {
        double slopeNorm = Vectors.norm(trial[k]);
        double slope = Math.max(LEAST_SLOPE, slopeNorm / d[k]);
        trial[k] =
            slopeNorm > 0 ? Vectors.plus(nodes[k], -d[k] / slope / slopeNorm, trial[k]) : nodes[k];
      }
      double[] after = distances(trial);
      moved = false;
      for (int k = 0; k < nodes.length; k++) {
        if (after[k] < NEWTON_FALL * d[k]) {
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
    double stiffness = pathEnergy.stiffness(start);
    double precision = Thresholds.precision(options.tolerance(), function.resolution());
    double[] z = Vectors.concatenate(FixedEnds.inner(start));
    double violation = Double.POSITIVE_INFINITY;
    int steps = 0;
    boolean settled = false;
    for (Penalty penalty = FIRST_PENALTY; !penalty.isExhausted(); penalty = penalty.raised()) {
      Lbfgs.Minimum<Lbfgs.Plain> result = descend(path, z, penalty.mu() * stiffness, stiffness);
      if (!Double.isFinite(result.sample().value())) {
        return new DiscretePath(start, Double.NaN, steps, null);
      }
      double moved = Vectors.maxNorm(Vectors.minus(result.sample().point(), z));
      z = result.sample().point();
      steps += result.steps();
      settled = result.end() != Lbfgs.Termination.FAILED;
      double before = violation;
      violation = Vectors.maxNorm(distances(path.split(z)));
      // A learned distance need not reach zero, and then a higher penalty changes nothing.
      if (violation <= precision || (violation > STALLED_FALL * before && moved <= precision)) {
        break;
      }
    }
    double[][] inner = projected(path.split(z));
    return new DiscretePath(
        path.withEnds(inner),
        Vectors.maxNorm(distances(inner)),
        steps,
        settled ? null : DiscretePath.unsettled(Lbfgs.stepsLike(options.maxIterations())));
  }

  private Lbfgs.Minimum<Lbfgs.Plain> descend(
      FixedEnds path, double[] z, double mu, double stiffness) {
    return Lbfgs.minimize(
        at(path, z, mu, stiffness),
        (point, last) -> at(path, point, mu, stiffness),
        // L-BFGS underestimates the decrease along the manifold, where only the path energy
        // resists. So the test uses that energy's own Hessian.
        (sample, gain) ->
            Vectors.dot(sample.gradient(), path.precondition(sample.gradient(), stiffness, 0))
                <= options.tolerance() * sample.value(),
        new Lbfgs.Limits(
            Lbfgs.stepsLike(options.maxIterations()), LONGEST_STEP * function.resolution(), true));
  }

  private Lbfgs.Plain at(FixedEnds path, double[] z, double mu, double stiffness) {
    double[][] inner = path.split(z);
    FullGradientEnergy.Evaluated evaluated = pathEnergy.at(path.withEnds(inner));
    double[] d = distances(inner);
    double[] gradient = Vectors.concatenate(evaluated.gradient());
    Vectors.add(gradient, mu, Vectors.concatenate(function.pulls(inner)));
    double value = evaluated.energy() + mu / 2 * Vectors.dot(d, d);
    return new Lbfgs.Plain(z, value, gradient, vector -> path.precondition(vector, stiffness, mu));
  }
}
