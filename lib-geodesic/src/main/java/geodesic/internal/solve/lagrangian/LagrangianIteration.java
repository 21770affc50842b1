package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian.Multipliers;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian.Penalty;
import geodesic.internal.solve.lagrangian.DiscreteEnergy.Tension;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One path on its way to a discrete geodesic: the paper's augmented Lagrangian method, with one
 * Gauss-Newton step in a trust region for each update of the multipliers.
 *
 * <p>It never calls the manifold. It offers {@link #trial} nodes, a {@link BatchRelaxation}
 * measures those of many chains at once, and {@link #advance} goes on from there.
 */
public final class LagrangianIteration {
  // The first penalties, in units of a spring's stiffness.
  private static final double NORMAL_PENALTY = 1000;
  private static final double EDGE_PENALTY = 10;

  private static final double PENALTY_GROWTH = 2;
  private static final double MOST_PENALTY_GROWTH = 16;

  /** A path on clean data is done within this many steps. */
  private static final int USUAL_STEPS = 8;

  /** A path may stall with a promised gain of up to this many tolerances. */
  private static final double STALLED = 100;

  private final Thresholds limits;
  private final DiscreteEnergy springs;
  private PathNode[] nodes;
  private PathNode[] trial;
  private @Nullable EndOffsets allowance;
  private Multipliers multipliers;
  private Penalty firstPenalty = new Penalty(0, 0, 0);
  private double growth = 1;
  private double radius;
  private int iterations;
  private double violation = Double.POSITIVE_INFINITY;
  private boolean finished;
  private boolean settled;

  /** The step that led to the trial nodes. */
  private record Step(AugmentedLagrangian model, double[][] tangent, double reach, double share) {}

  private @Nullable Step step;
  private double energy = Double.NaN;

  /** Starts from nodes whose tubes are guesses. Their first step is taken on trust. */
  public LagrangianIteration(PathNode[] start, Thresholds limits, DiscreteEnergy springs) {
    this.limits = limits;
    this.springs = springs;
    nodes = start;
    trial = start;
    int inner = start.length - 2;
    multipliers =
        new Multipliers(Vectors.zeros(inner, start[0].position.length), new double[inner]);
    radius = limits.longestStep();
  }

  public PathNode[] nodes() {
    return nodes;
  }

  /** The nodes to measure before the next {@link #advance}. */
  PathNode[] trial() {
    return trial;
  }

  public int iterations() {
    return iterations;
  }

  boolean isFinished() {
    return finished;
  }

  /** Whether it finished by meeting the tolerances. */
  public boolean isSettled() {
    return settled;
  }

  /** The greatest violation of a node's constraint, when last measured. */
  public double violation() {
    return violation;
  }

  /** The paper's discrete energy, which is the squared length of an evenly spaced path. */
  public double squaredLength() {
    return 2 * energy * (nodes.length - 1);
  }

  /** Known once the chain has advanced. */
  EndOffsets allowance() {
    return Objects.requireNonNull(allowance);
  }

  /**
   * How far a node may move before its derivatives are taken again. It grows in a long run, since
   * on rough data the tubes would otherwise keep changing, and the path with them.
   */
  double staleAfter() {
    return (3 + Math.max(0, iterations - USUAL_STEPS)) * limits.precision();
  }

  /** Judges the measured trial nodes, and then either finishes or offers the next ones. */
  void advance() {
    Tension tension = springs.tension(trial);
    Step last = step;
    if (last == null) {
      begin(tension);
    }
    if (!Double.isFinite(tension.energy())) {
      energy = Double.NaN;
      finished = true;
      return;
    }
    if (last != null && !nodes[1].isGuessed() && !accepts(last, tension)) {
      finished = iterations >= limits.maxIterations();
      offer(last.model, last.tangent, last.reach, Math.min(last.share, radius / last.reach));
      return;
    }
    if (last != null) {
      multipliers = last.model.nextMultipliers(last.share);
    }
    nodes = trial;
    energy = tension.energy();
    stepOn(last, tension);
  }

  /** Offers the next step from nodes that were just accepted. */
  private void stepOn(@Nullable Step last, Tension tension) {
    AugmentedLagrangian model =
        new AugmentedLagrangian(
            nodes,
            allowance(),
            tension,
            tension.hessian().get(),
            multipliers,
            firstPenalty.times(growth));
    double[][] tangent = model.tangentSteps();
    double reach = Double.MIN_NORMAL;
    for (double[] move : tangent) {
      reach = Math.max(reach, Vectors.norm(move));
    }
    double stretch = last == null || nodes[1].isGuessed() ? 1 : stretch(last, model, tangent);
    boolean stationary = isStationary(model.expectedGain(1) * Math.max(1, stretch) / energy);
    updatePenalty(model, stationary);
    boolean feasible =
        model.normalViolation() <= limits.precision()
            && (model.edgeViolation() <= limits.precision() || growth >= MOST_PENALTY_GROWTH);
    offer(model, tangent, reach, Math.min(stretch, radius / reach));
    settled = stationary && feasible && !nodes[1].isGuessed();
    finished = settled || iterations >= limits.maxIterations();
    if (settled) {
      // The last step is within the tolerances, so it needs no check, and squares the error.
      for (int k = 1; k + 1 < nodes.length; k++) {
        trial[k].residual = nodes[k].residual;
      }
      nodes = trial;
    }
  }

  private void begin(Tension tension) {
    double plain = new EuclideanEnergy().tension(trial).energy();
    double stiffness = tension.energy() / plain;
    double segment = Math.sqrt(2 * plain / (trial.length - 1));
    // The force that bends a chain falls with the square of its segments, and so may the penalty.
    double fineness = Scalars.clamp(Math.pow(segment / (3 * limits.sigma()), 2), 0.01, 1);
    firstPenalty =
        new Penalty(
            NORMAL_PENALTY * stiffness, EDGE_PENALTY * stiffness * fineness, stiffness * segment);

    allowance = new EndOffsets(trial, segment * (trial.length - 1), limits.sigma());
  }

  /** The trust region's test: resizes it by how well the step did what the model promised. */
  private boolean accepts(Step last, Tension tension) {
    double noise = limits.tolerance() * energy + last.model.meritError();
    double expected = last.model.expectedGain(Math.min(1, last.share));
    double actual = last.model.actualGain(trial, allowance(), tension, last.share);
    double taken = last.share * last.reach;
    if (actual < -noise / 2 && taken >= leastRadius()) {
      radius = taken / 3;
      return false;
    }
    if (actual < 0.1 * expected && expected > noise) {
      radius = Math.min(radius, taken / 2);
    } else if (actual > 0.5 * expected && taken > 0.9 * radius) {
      radius = Math.min(limits.longestStep(), 2 * radius);
    }
    return true;
  }

  /**
   * Whether no step is worth taking, given the share of the energy that the next one promises. On
   * rough data the trust region can close while a little is still promised, since no step delivers
   * it. Where much is promised, it opens again.
   */
  private boolean isStationary(double promised) {
    if (promised > STALLED * limits.tolerance() && radius < leastRadius()) {
      radius = limits.sigma();
    }
    return promised <= limits.tolerance() || radius < leastRadius();
  }

  private double leastRadius() {
    return 0.2 * limits.precision();
  }

  /**
   * The factor for the next step. Gauss-Newton leaves out the manifold's curvature, so its steps
   * fall short on a sphere and overshoot on a saddle. Two steps along one line tell by how much.
   */
  private double stretch(Step last, AugmentedLagrangian model, double[][] tangent) {
    double across = 0;
    double before = 0;
    double now = 0;
    for (int k = 0; k < tangent.length; k++) {
      across += Vectors.dot(tangent[k], last.tangent[k]);
      before += Vectors.dot(last.tangent[k], last.tangent[k]);
      now += Vectors.dot(tangent[k], tangent[k]);
    }
    if (across * across <= 0.5 * before * now) {
      return 1;
    }
    if (across < 0 && iterations > USUAL_STEPS) {
      radius = Math.min(radius, last.share * last.reach / 2);
    }
    double curvature = (1 - across / before) / last.share;
    return 1 / Scalars.clamp(curvature, model.touchesEdge() ? 1 : 0.2, 3);
  }

  /** Raises the penalty when the multipliers alone do not bring the violation down. */
  private void updatePenalty(AugmentedLagrangian model, boolean stationary) {
    double now = Math.max(model.normalViolation(), model.edgeViolation());
    if (stationary && now > limits.precision() && now > 0.5 * violation) {
      growth = Math.min(MOST_PENALTY_GROWTH, PENALTY_GROWTH * growth);
      if (growth < MOST_PENALTY_GROWTH) {
        radius = Math.max(radius, now);
      }
    }
    violation = now;
  }

  private void offer(AugmentedLagrangian model, double[][] tangent, double reach, double share) {
    iterations++;
    step = new Step(model, tangent, reach, share);
    trial = nodes.clone();
    for (int k = 0; k < tangent.length; k++) {
      double[] normal = model.normalSteps()[k];
      double[] position = Vectors.plus(nodes[k + 1].position, share, tangent[k]);
      Vectors.add(position, Math.min(1, limits.longestStep() / Vectors.norm(normal)), normal);
      trial[k + 1] = nodes[k + 1].movedTo(position);
    }
  }
}
