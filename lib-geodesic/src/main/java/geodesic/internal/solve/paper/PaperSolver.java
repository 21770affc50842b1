package geodesic.internal.solve.paper;

import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.FixedEnds;
import geodesic.internal.energy.FullGradientEnergy;
import geodesic.internal.energy.Lbfgs;
import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.path.PathResult;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian.Penalty;
import geodesic.internal.tangent.Residuals;
import geodesic.manifold.Manifold;
import geodesic.metric.Metric;
import geodesic.solver.SolverOptions;
import java.util.Arrays;

/**
 * The paper's Algorithm 1: the {@linkplain AugmentedLagrangian augmented Lagrangian method} on the
 * whole residual, from a path that jumps from one end to the other, with L-BFGS and the published
 * schedule of tolerances.
 *
 * <p>The paper leaves units to the user. Here lengths are in normalised coordinates, and a metric
 * is scaled to be as stiff as the Euclidean one between the ends, so that one penalty serves all
 * data.
 */
public final class PaperSolver {

  /** Algorithm 1 has no bound on its rounds, and need not end while the penalty stays as it is. */
  /** Algorithm 1 has no bound on its rounds, and need not end while the penalty stays as it is. */
  private static final int MOST_ROUNDS = 100;

  /** Whenever Algorithm 1 sets mu, it sets the constraint's tolerance eta to 1 / mu^this. */
  private static final double ETA_START = 0.1;

  /** After each update of the multipliers, it divides eta by mu^this. */
  private static final double ETA_FALL = 0.9;

  /** The paper gives no rule for omega*. It is this many times the user's tolerance. */
  private static final double GRADIENT_TOLERANCES = 10;

  /**
   * The most that a coordinate changes in one step, in units of sigma. A network is unreliable far
   * from its data.
   */
  private static final double LONGEST_STEP = 10;

  private final Normalisation normalisation;
  private final Manifold manifold;
  private final SolverOptions options;
  private final int segments;
  private final double[][] axes;
  private final FullGradientEnergy pathEnergy;
  private final PathMeasurer measurer;

  /** The paper's eta*. */
  private final double constraintTolerance;

  /** The paper's omega*, for the gradient's greatest entry, as in PyTorch's L-BFGS. */
  private final double gradientTolerance;

  public PaperSolver(
      ModelContents contents, Metric metric, DifferenceStep differenceStep, SolverOptions options) {
    this.options = options;
    normalisation = contents.normalisation();
    manifold = contents.manifold();
    segments = options.segmentsOr(contents.segments());
    axes = Matrices.identity(manifold.dimension());
    pathEnergy = new FullGradientEnergy(metric, normalisation, differenceStep);
    measurer = new PathMeasurer(normalisation, metric, segments, differenceStep);
    gradientTolerance = GRADIENT_TOLERANCES * options.tolerance();
    // On an exact manifold the paper's rule gives zero, which no iterate meets.
    constraintTolerance =
        segments * Math.max(meanResidual(contents), options.tolerance() * manifold.resolution());
  }

  private static double meanResidual(ModelContents contents) {
    double recorded = contents.calibration().meanResidual();
    // A model that has no recorded mean gets an estimate. The mean of a normal variable's absolute
    // value is about half its ninth decile.
    return recorded > 0 ? recorded : contents.calibration().usualResidual() / 2;
  }

  /** Relaxes and measures one pair, which is given in the user's coordinates. */
  public PathResult solve(double[] source, double[] target) {
    return measure(source, target, relax(source, target));
  }

  /** The result with the path's own nodes, and the plain sum of their chords as its length. */
  public PathResult measure(double[] source, double[] target, DiscretePath path) {
    return Double.isNaN(path.violation())
        ? measurer.undefined(source, target)
        : measurer.asFound(source, target, path);
  }

  /** Runs Algorithm 1. The violation is NaN if the Lagrangian was not finite. */
  public DiscretePath relax(double[] source, double[] target) {
    FixedEnds path =
        new FixedEnds(normalisation.normalise(source), normalisation.normalise(target));
    double weight = 2 * segments / pathEnergy.stiffness(new double[][] {path.from(), path.to()});
    double[] z = Vectors.concatenate(FixedEnds.inner(path.jump(segments)));
    double[] multiplier = new double[z.length];
    Penalty penalty =
        new Penalty(options.firstPenalty(), AugmentedLagrangian.ALPHA, options.highestPenalty());
    double omega = 1 / penalty.mu();
    double eta = Math.pow(penalty.mu(), -ETA_START);
    int steps = 0;
    boolean met = segments == 1 || Arrays.equals(source, target);
    for (int round = 0; !met && round < MOST_ROUNDS && !penalty.isExhausted(); round++) {
      double mu = penalty.mu();
      var result = descend(new Lagrangian(path, weight, multiplier, mu), z, omega);
      if (!Double.isFinite(result.sample().value())) {
        return new DiscretePath(path.withEnds(path.split(z)), Double.NaN, steps, null);
      }
      z = result.sample().point();
      steps += result.steps();
      double[] zeta = Vectors.concatenate(Residuals.of(manifold, path.split(z)));
      double violation = Vectors.norm(zeta);
      boolean accurate =
          violation <= constraintTolerance
              && Vectors.maxNorm(result.sample().gradient()) <= gradientTolerance;
      if (violation <= eta) {
        met = accurate;
        AugmentedLagrangian.update(multiplier, mu, zeta);
        eta /= Math.pow(mu, ETA_FALL);
        omega /= mu;
      } else {
        penalty = penalty.raised();
        eta = Math.pow(penalty.mu(), -ETA_START);
        omega = 1 / penalty.mu();
        met = accurate && penalty.isExhausted();
      }
    }
    double[][] inner = path.split(z);
    double worst =
        Arrays.stream(Residuals.of(manifold, inner)).mapToDouble(Vectors::norm).max().orElse(0);
    String fault = met ? null : "the tolerances were not met at the highest penalty";
    return new DiscretePath(path.withEnds(inner), worst, steps, fault);
  }

  private Lbfgs.Minimum<Lbfgs.Plain> descend(Lagrangian lagrangian, double[] z, double omega) {
    double tolerance = Math.max(omega, gradientTolerance);
    return Lbfgs.minimize(
        lagrangian.at(z),
        (point, last) -> lagrangian.at(point),
        (sample, gain) -> Vectors.maxNorm(sample.gradient()) <= tolerance,
        new Lbfgs.Limits(
            Lbfgs.stepsLike(options.maxIterations()), LONGEST_STEP * manifold.resolution(), true));
  }

  /**
   * The paper's L^a of equation (9) for fixed multipliers and penalty, as an objective for L-BFGS.
   */
  private final class Lagrangian {
    private final FixedEnds path;
    private final double weight;
    private final double[][] multipliers;
    private final double mu;

    Lagrangian(FixedEnds path, double weight, double[] multiplier, double mu) {
      this.path = path;
      this.weight = weight;
      this.multipliers = path.split(multiplier);
      this.mu = mu;
    }

    Lbfgs.Plain at(double[] z) {
      double[][] inner = path.split(z);
      double[][] zeta = Vectors.zeros(inner.length, axes.length);
      double[][][] probes = new double[inner.length][][];
      double[][][] jacobians = new double[inner.length][][];
      Arrays.fill(probes, axes);
      Arrays.setAll(jacobians, k -> Vectors.zeros(axes.length, axes.length));
      manifold.linearize(inner, probes, zeta, jacobians);
      FullGradientEnergy.Evaluated evaluated = pathEnergy.at(path.withEnds(inner));
      double value = weight * evaluated.energy();
      double[][] gradient = new double[inner.length][];
      for (int k = 0; k < inner.length; k++) {
        value += AugmentedLagrangian.constraintTerm(multipliers[k], mu, zeta[k]);
        // The term's derivative by zeta is the updated multiplier.
        double[] byZeta = multipliers[k].clone();
        AugmentedLagrangian.update(byZeta, mu, zeta[k]);
        gradient[k] = Vectors.coordinates(jacobians[k], byZeta);
        Vectors.add(gradient[k], weight, evaluated.gradient()[k]);
      }
      return new Lbfgs.Plain(z, value, Vectors.concatenate(gradient), double[]::clone);
    }
  }
}
