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
import geodesic.manifold.Manifold;
import geodesic.metric.Metric;
import geodesic.solver.SolverOptions;
import java.util.Arrays;

/**
 * The paper's Algorithm 1: the augmented Lagrangian method on the whole residual, from a jump, with
 * L-BFGS and the published schedule of tolerances.
 *
 * <p>The paper leaves units to the user. Here lengths are in normalised coordinates, and a metric
 * is scaled to be as stiff as the Euclidean one between the ends, so that one penalty serves all
 * data.
 */
public final class PaperSolver {
  private static final double ALPHA = 2;
  private static final int MOST_ROUNDS = 100;

  private final Normalisation normalisation;
  private final Manifold manifold;
  private final SolverOptions options;
  private final int segments;
  private final double[][] axes;
  private final FullGradientEnergy forces;
  private final PathMeasurer finish;

  /** The paper's eta*. */
  private final double constraintTolerance;

  /** The paper's omega*, for the gradient's greatest entry, as in PyTorch's L-BFGS. */
  private final double gradientTolerance;

  public PaperSolver(
      ModelContents contents, Metric metric, DifferenceStep grain, SolverOptions options) {
    this.options = options;
    normalisation = contents.normalisation();
    manifold = contents.manifold();
    segments = options.segmentsOr(contents.segments());
    axes = Matrices.identity(manifold.dimension());
    forces = new FullGradientEnergy(metric, normalisation, grain);
    finish = new PathMeasurer(normalisation, metric, segments, grain);
    gradientTolerance = 10 * options.tolerance();
    // On an exact manifold the paper's rule gives zero, which no iterate meets.
    constraintTolerance =
        segments * Math.max(meanResidual(contents), options.tolerance() * manifold.resolution());
  }

  private static double meanResidual(ModelContents contents) {
    double recorded = contents.calibration().meanResidual();
    // The mean of a normal variable's size is about half its ninth decile.
    return recorded > 0 ? recorded : contents.calibration().usualResidual() / 2;
  }

  public PathResult solve(double[] source, double[] target) {
    FixedEnds path =
        new FixedEnds(normalisation.normalise(source), normalisation.normalise(target));
    double weight = 2 * segments / forces.stiffness(new double[][] {path.from(), path.to()});
    double[] z = FixedEnds.join(FixedEnds.inner(path.jump(segments)));
    double[] multiplier = new double[z.length];
    double mu = options.firstPenalty();
    double omega = 1 / mu;
    double eta = Math.pow(mu, -0.1);
    int steps = 0;
    boolean met = segments == 1 || Arrays.equals(source, target);
    for (int round = 0; !met && round < MOST_ROUNDS && mu <= options.highestPenalty(); round++) {
      var result = descend(new Objective(path, weight, multiplier, mu), z, omega);
      if (!Double.isFinite(result.sample().value())) {
        return finish.undefined(source, target);
      }
      z = result.sample().point();
      steps += result.steps();
      double[] zeta = FixedEnds.join(residuals(path.split(z)));
      double violation = Vectors.norm(zeta);
      boolean accurate =
          violation <= constraintTolerance
              && Vectors.maxNorm(result.sample().gradient()) <= gradientTolerance;
      if (violation <= eta) {
        met = accurate;
        Vectors.add(multiplier, -mu, zeta);
        eta /= Math.pow(mu, 0.9);
        omega /= mu;
      } else {
        mu *= ALPHA;
        eta = Math.pow(mu, -0.1);
        omega = 1 / mu;
        met = accurate && mu > options.highestPenalty();
      }
    }
    double[][] inner = path.split(z);
    double worst = Arrays.stream(residuals(inner)).mapToDouble(Vectors::norm).max().orElse(0);
    String fault = met ? null : "the tolerances were not met at the highest penalty";
    return finish.asFound(
        source, target, new DiscretePath(path.withEnds(inner), worst, steps, fault));
  }

  private Lbfgs.Result<Lbfgs.Plain> descend(Objective objective, double[] z, double omega) {
    double tolerance = Math.max(omega, gradientTolerance);
    return Lbfgs.minimize(
        objective.at(z),
        (point, last) -> objective.at(point),
        (sample, gain) -> Vectors.maxNorm(sample.gradient()) <= tolerance,
        new Lbfgs.Limits(
            Lbfgs.stepsLike(options.maxIterations()), 10 * manifold.resolution(), true));
  }

  private double[][] residuals(double[][] points) {
    double[][] residuals = Vectors.zeros(points.length, manifold.dimension());
    manifold.residuals(points, residuals);
    return residuals;
  }

  /** The paper's L^a: the path energy, less Lambda : zeta, plus mu / 2 |zeta|^2. */
  private final class Objective {
    private final FixedEnds path;
    private final double weight;
    private final double[][] multipliers;
    private final double mu;

    Objective(FixedEnds path, double weight, double[] multiplier, double mu) {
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
      FullGradientEnergy.Load load = forces.on(path.withEnds(inner));
      double value = weight * load.energy();
      double[][] gradient = new double[inner.length][];
      for (int k = 0; k < inner.length; k++) {
        value += mu / 2 * Vectors.dot(zeta[k], zeta[k]) - Vectors.dot(multipliers[k], zeta[k]);
        Vectors.scale(zeta[k], mu);
        gradient[k] = Vectors.coordinates(jacobians[k], Vectors.minus(zeta[k], multipliers[k]));
        Vectors.add(gradient[k], weight, load.gradient()[k]);
      }
      return new Lbfgs.Plain(z, value, FixedEnds.join(gradient), double[]::clone);
    }
  }
}
