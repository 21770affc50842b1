package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian.Penalty;
import geodesic.internal.solve.lagrangian.DiscreteEnergy.Expansion;
import geodesic.internal.solve.lagrangian.GaussNewtonStep.Multipliers;
import geodesic.internal.solve.lagrangian.GaussNewtonStep.Penalties;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The {@linkplain AugmentedLagrangian augmented Lagrangian method} for one path on clean data: the
 * paper's iteration (10) and (11).
 *
 * <p>It departs from the paper in two ways. Where (10) minimises the Lagrangian fully, this takes
 * one {@link GaussNewtonStep} in a trust region before each update of the multipliers. Where (11)
 * raises the penalty mu each time, this {@linkplain #updatePenalty raises it} only when the path is
 * stationary and its violation has stopped falling.
 *
 * <p>It never calls the manifold. It offers {@link #trial} nodes, a {@link BatchRelaxation}
 * measures those of many paths at once, and {@link #advance} goes on from there.
 */
public final class LagrangianIteration {
  /**
   * The first mu across the manifold, in units of a segment's stiffness. It is so much higher than
   * that stiffness that each node's normal step can be solved alone.
   */
  private static final double NORMAL_PENALTY = 1000;

  /**
   * The first mu of the inequalities, in the same units. It is low, since they switch on and off as
   * a node moves, and a stiff term would spoil the Gauss-Newton model.
   */
  private static final double EDGE_PENALTY = 10;

  /**
   * The factor on both first penalties. It may double four times. Inequalities that so high a
   * penalty does not meet may contradict each other, so the path then counts as feasible.
   */
  private static final Penalty FIRST_GROWTH = new Penalty(1, AugmentedLagrangian.ALPHA, 8);

  /** A path on clean data is done within this many steps. */
  private static final int USUAL_STEPS = 8;

  /**
   * A path may end with a predicted decrease of up to this many tolerances, if no step achieves it.
   */
  private static final double STALLED_GAIN = 100;

  /**
   * A node keeps its derivatives until it has moved so many times the precision. This saves probing
   * the network after a step that hardly changes them.
   */
  private static final int STALE_DISTANCE = 3;

  /**
   * Segments shorter than this many sigma get a lower edge penalty, since the gradient that bends a
   * path falls with the square of its segments.
   */
  private static final double FULL_PENALTY_SIGMAS = 3;

  /** The edge penalty of very short segments keeps this share, so that it still holds them. */
  private static final double LEAST_PENALTY_SHARE = 0.01;

  /** After a step that raised the merit, the trust region is that step divided by this. */
  private static final double REJECTED_SHRINKAGE = 3;

  /**
   * A step that achieves less than this share of its predicted decrease halves the trust region.
   */
  private static final double POOR_GAIN = 0.1;

  /**
   * A step that achieves more than this share of its predicted decrease doubles the trust region,
   * if that region limited it.
   */
  private static final double GOOD_GAIN = 0.5;

  /** A step longer than this share of the trust region's radius counts as limited by it. */
  private static final double AT_RADIUS = 0.9;

  /**
   * A trust region under this share of the precision has collapsed, since no step within it
   * matters.
   */
  private static final double LEAST_RADIUS = 0.2;

  /**
   * Two successive steps give an estimate of the curvature only if the squared cosine between them
   * is above this.
   */
  private static final double ALIGNED = 0.5;

  /**
   * The lower bound on the estimated curvature, so that one poor estimate cannot stretch a step
   * more than fivefold.
   */
  private static final double LEAST_CURVATURE = 0.2;

  /** The upper bound on that curvature, so that no step is cut to less than a third. */
  private static final double MOST_CURVATURE = 3;

  /** The penalty stays while each step leaves at most this share of the violation. */
  private static final double ENOUGH_FALL = 0.5;

  private final Thresholds thresholds;
  private final DiscreteEnergy pathEnergy;
  private PathNode[] nodes;
  private PathNode[] trial;
  private @Nullable EndOffsets endOffsets;
  private Multipliers multipliers;
  private Penalties firstPenalties = new Penalties(0, 0, 0);
  private Penalty growth = FIRST_GROWTH;
  private double radius;
  private int iterations;
  private double violation = Double.POSITIVE_INFINITY;
  private boolean finished;
  private boolean settled;

  /**
   * The step that led to the trial nodes.
   *
   * @param tangent each node's full step along the manifold
   * @param reach the longest of those
   * @param share the multiple of them that was taken
   */
  private record TrialStep(GaussNewtonStep model, double[][] tangent, double reach, double share) {}

  private @Nullable TrialStep step;
  private double energy = Double.NaN;

  /**
   * Starts from nodes whose constraints are guesses. Their first step is accepted without a test.
   */
  public LagrangianIteration(PathNode[] start, Thresholds thresholds, DiscreteEnergy pathEnergy) {
    this.thresholds = thresholds;
    this.pathEnergy = pathEnergy;
    nodes = start;
    trial = start;
    int inner = start.length - 2;
    multipliers =
        new Multipliers(Vectors.zeros(inner, start[0].position.length), new double[inner]);
    radius = thresholds.longestStep();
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

  /** The paper's discrete path energy (3), which is the squared length of an evenly spaced path. */
  public double squaredLength() {
    return 2 * energy * (nodes.length - 1);
  }

  /** Known once the path has advanced. */
  EndOffsets endOffsets() {
    return Objects.requireNonNull(endOffsets);
  }

  /**
   * How far a node may move before its derivatives are taken again. It grows in a long run, since
   * on noisy data the constraints would otherwise keep changing, and the path with them.
   */
  double staleAfter() {
    return (STALE_DISTANCE + Math.max(0, iterations - USUAL_STEPS)) * thresholds.precision();
  }

  /** Judges the measured trial nodes, and then either finishes or offers the next ones. */
  void advance() {
    Expansion expansion = pathEnergy.expansion(trial);
    TrialStep last = step;
    if (last == null) {
      begin(expansion);
    }
    if (!Double.isFinite(expansion.energy())) {
      energy = Double.NaN;
      finished = true;
      return;
    }
    if (last != null && !nodes[1].isGuessed() && !accepts(last, expansion)) {
      finished = iterations >= thresholds.maxIterations();
      offer(
          new TrialStep(
              last.model, last.tangent, last.reach, Math.min(last.share, radius / last.reach)));
      return;
    }
    if (last != null) {
      multipliers = last.model.nextMultipliers(last.share);
    }
    nodes = trial;
    energy = expansion.energy();
    stepOn(last, expansion);
  }

  /** Offers the next step from nodes that were just accepted. */
  private void stepOn(@Nullable TrialStep last, Expansion expansion) {
    GaussNewtonStep model =
        new GaussNewtonStep(
            nodes, endOffsets(), expansion, multipliers, firstPenalties.times(growth.mu()));
    double[][] tangent = model.tangentSteps();
    double reach = Double.MIN_NORMAL;
    for (double[] move : tangent) {
      reach = Math.max(reach, Vectors.norm(move));
    }
    double stretch = last == null || nodes[1].isGuessed() ? 1 : stretch(last, model, tangent);
    boolean stationary = isStationary(model.expectedGain(1) * Math.max(1, stretch) / energy);
    updatePenalty(model, stationary);
    boolean feasible =
        model.normalViolation() <= thresholds.precision()
            && (model.edgeViolation() <= thresholds.precision() || growth.isExhausted());
    offer(new TrialStep(model, tangent, reach, Math.min(stretch, radius / reach)));
    settled = stationary && feasible && !nodes[1].isGuessed();
    finished = settled || iterations >= thresholds.maxIterations();
    if (settled) {
      // The last step is within the tolerances, so it is taken unchecked. Like any Newton step, it
      // squares the remaining error.
      for (int k = 1; k + 1 < nodes.length; k++) {
        trial[k].residual = nodes[k].residual;
      }
      nodes = trial;
    }
  }

  /**
   * Scales the first penalties to the start's stiffness and segment length, and fixes the ends'
   * offsets.
   */
  private void begin(Expansion expansion) {
    double plain = new EuclideanEnergy().expansion(trial).energy();
    double stiffness = expansion.energy() / plain;
    double segment = Math.sqrt(2 * plain / (trial.length - 1));

    double fineness =
        Scalars.clamp(
            Math.pow(segment / (FULL_PENALTY_SIGMAS * thresholds.sigma()), 2),
            LEAST_PENALTY_SHARE,
            1);
    firstPenalties =
        new Penalties(
            NORMAL_PENALTY * stiffness, EDGE_PENALTY * stiffness * fineness, stiffness * segment);

    endOffsets = new EndOffsets(trial, segment * (trial.length - 1), thresholds.sigma());
  }

  /**
   * The trust region's test. It accepts or rejects a step, and resizes the region by the ratio of
   * the actual to the predicted decrease.
   */
  private boolean accepts(TrialStep last, Expansion expansion) {
    double noise = thresholds.tolerance() * energy + last.model.meritError();
    double expected = last.model.expectedGain(Math.min(1, last.share));
    double actual = last.model.actualGain(trial, endOffsets(), expansion, last.share);
    double taken = last.share * last.reach;
    if (actual < -noise / 2 && taken >= leastRadius()) {
      radius = taken / REJECTED_SHRINKAGE;
      return false;
    }
    if (actual < POOR_GAIN * expected && expected > noise) {
      radius = Math.min(radius, taken / 2);
    } else if (actual > GOOD_GAIN * expected && taken > AT_RADIUS * radius) {
      radius = Math.min(thresholds.longestStep(), 2 * radius);
    }
    return true;
  }

  /**
   * Whether no step is worth taking, given the predicted decrease as a share of the energy. On
   * noisy data the trust region can collapse while a small decrease is still predicted. If a large
   * one is, the region is opened again.
   */
  private boolean isStationary(double promised) {
    if (promised > STALLED_GAIN * thresholds.tolerance() && radius < leastRadius()) {
      radius = thresholds.sigma();
    }
    return promised <= thresholds.tolerance() || radius < leastRadius();
  }

  private double leastRadius() {
    return LEAST_RADIUS * thresholds.precision();
  }

  /**
   * The factor for the next step. Gauss-Newton leaves out the manifold's curvature, so its steps
   * fall short on a sphere and overshoot on a saddle. Two steps along one line give a secant
   * estimate of that error.
   */
  private double stretch(TrialStep last, GaussNewtonStep model, double[][] tangent) {
    double across = 0;
    double before = 0;
    double now = 0;
    for (int k = 0; k < tangent.length; k++) {
      across += Vectors.dot(tangent[k], last.tangent[k]);
      before += Vectors.dot(last.tangent[k], last.tangent[k]);
      now += Vectors.dot(tangent[k], tangent[k]);
    }
    if (across * across <= ALIGNED * before * now) {
      return 1;
    }
    if (across < 0 && iterations > USUAL_STEPS) {
      radius = Math.min(radius, last.share * last.reach / 2);
    }
    double curvature = (1 - across / before) / last.share;
    return 1 / Scalars.clamp(curvature, model.touchesEdge() ? 1 : LEAST_CURVATURE, MOST_CURVATURE);
  }

  /**
   * The second half of (11): raises the penalty when the multipliers alone do not bring the
   * violation down.
   */
  private void updatePenalty(GaussNewtonStep model, boolean stationary) {
    double now = Math.max(model.normalViolation(), model.edgeViolation());
    double target = Math.max(thresholds.precision(), ENOUGH_FALL * violation);
    if (stationary && now > target) {
      growth = growth.raised();
      if (!growth.isExhausted()) {
        // The trust region must allow the step that the higher penalty asks for.
        radius = Math.max(radius, now);
      }
    }
    violation = now;
  }

  private void offer(TrialStep next) {
    iterations++;
    step = next;
    trial = nodes.clone();
    for (int k = 0; k < next.tangent.length; k++) {
      double[] normal = next.model.normalSteps()[k];
      double[] position = Vectors.plus(nodes[k + 1].position, next.share, next.tangent[k]);
      Vectors.add(position, Math.min(1, thresholds.longestStep() / Vectors.norm(normal)), normal);
      trial[k + 1] = nodes[k + 1].movedTo(position);
    }
  }
}
