package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian.Multipliers;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian.Penalty;
import geodesic.internal.solve.lagrangian.DiscreteEnergy.Expansion;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The augmented Lagrangian method for one path: the paper's iteration (10) and (11).
 *
 * <p>It departs from the paper in two ways. Where (10) minimises the Lagrangian fully, this takes
 * one Gauss-Newton step in a trust region before each {@linkplain
 * AugmentedLagrangian#nextMultipliers update of the multipliers}. Where (11) raises the penalty mu
 * each time, this {@linkplain #updatePenalty raises it} only when the path is stationary and its
 * violation has stopped falling.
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

  /** The paper's alpha. */
  private static final double PENALTY_GROWTH = 2;

  /**
   * In place of the paper's mu_max. Inequalities that so high a penalty does not meet may
   * contradict each other, so the path then counts as feasible.
   */
  private static final double MOST_PENALTY_GROWTH = 16;

  /** A path on clean data is done within this many steps. */
  private static final int USUAL_STEPS = 8;

  /** A path may end with a promised gain of up to this many tolerances, if no step delivers it. */
  private static final double STALLED_GAIN = 100;

  /**
   * A node keeps its derivatives within so many times the precision, which saves probing the
   * network for a step that hardly changes them.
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

  /** A step that gains less than this share of its promise halves the trust region. */
  private static final double POOR_GAIN = 0.1;

  /**
   * A step that gains more than this share of its promise doubles the trust region, if that held it
   * back.
   */
  private static final double GOOD_GAIN = 0.5;

  /** A step longer than this share of the trust region counts as held back by it. */
  private static final double AT_RADIUS = 0.9;

  /** A trust region under this share of the precision is closed, since no step in it matters. */
  private static final double LEAST_RADIUS = 0.2;

  /**
   * Two steps tell the curvature only if they lie along one line, with a squared cosine above this.
   */
  private static final double ALIGNED = 0.5;

  /**
   * With the next constant, this bounds the estimated curvature, so that one poor estimate cannot
   * stretch a step more than fivefold.
   */
  private static final double LEAST_CURVATURE = 0.2;

  /** No step is cut to less than a third. */
  private static final double MOST_CURVATURE = 3;

  /** The penalty stays while each step leaves at most this share of the violation. */
  private static final double ENOUGH_FALL = 0.5;

  private final Thresholds thresholds;
  private final DiscreteEnergy pathEnergy;
  private PathNode[] nodes;
  private PathNode[] trial;
  private @Nullable EndOffsets endOffsets;
  private Multipliers multipliers;
  private Penalty firstPenalty = new Penalty(0, 0, 0);
  private double growth = 1;
  private double radius;
  private int iterations;
  private double violation = Double.POSITIVE_INFINITY;
  private boolean finished;
  private boolean settled;

  /** The step that led to the trial nodes. */
  private record TrialStep(
      AugmentedLagrangian model, double[][] tangent, double reach, double share) {}

  private @Nullable TrialStep step;
  private double energy = Double.NaN;

  /** Starts from nodes whose constraints are guesses. Their first step is taken on trust. */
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
   * on rough data the constraints would otherwise keep changing, and the path with them.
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
      offer(last.model, last.tangent, last.reach, Math.min(last.share, radius / last.reach));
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
    AugmentedLagrangian model =
        new AugmentedLagrangian(
            nodes,
            endOffsets(),
            expansion,
            expansion.hessian().get(),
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
        model.normalViolation() <= thresholds.precision()
            && (model.edgeViolation() <= thresholds.precision() || growth >= MOST_PENALTY_GROWTH);
    offer(model, tangent, reach, Math.min(stretch, radius / reach));
    settled = stationary && feasible && !nodes[1].isGuessed();
    finished = settled || iterations >= thresholds.maxIterations();
    if (settled) {
      // The last step is within the tolerances, so it needs no check, and squares the error.
      for (int k = 1; k + 1 < nodes.length; k++) {
        trial[k].residual = nodes[k].residual;
      }
      nodes = trial;
    }
  }

  private void begin(Expansion expansion) {
    double plain = new EuclideanEnergy().expansion(trial).energy();
    double stiffness = expansion.energy() / plain;
    double segment = Math.sqrt(2 * plain / (trial.length - 1));

    double fineness =
        Scalars.clamp(
            Math.pow(segment / (FULL_PENALTY_SIGMAS * thresholds.sigma()), 2),
            LEAST_PENALTY_SHARE,
            1);
    firstPenalty =
        new Penalty(
            NORMAL_PENALTY * stiffness, EDGE_PENALTY * stiffness * fineness, stiffness * segment);

    endOffsets = new EndOffsets(trial, segment * (trial.length - 1), thresholds.sigma());
  }

  /** The trust region's test: resizes it by how well the step did what the model promised. */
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
   * Whether no step is worth taking, given the share of the energy that the next one promises. On
   * rough data the trust region can close while a little is still promised, since no step delivers
   * it. Where much is promised, it opens again.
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
   * fall short on a sphere and overshoot on a saddle. Two steps along one line tell by how much.
   */
  private double stretch(TrialStep last, AugmentedLagrangian model, double[][] tangent) {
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
  private void updatePenalty(AugmentedLagrangian model, boolean stationary) {
    double now = Math.max(model.normalViolation(), model.edgeViolation());
    if (stationary && now > thresholds.precision() && now > ENOUGH_FALL * violation) {
      growth = Math.min(MOST_PENALTY_GROWTH, PENALTY_GROWTH * growth);
      if (growth < MOST_PENALTY_GROWTH) {
        radius = Math.max(radius, now);
      }
    }
    violation = now;
  }

  private void offer(AugmentedLagrangian model, double[][] tangent, double reach, double share) {
    iterations++;
    step = new TrialStep(model, tangent, reach, share);
    trial = nodes.clone();
    for (int k = 0; k < tangent.length; k++) {
      double[] normal = model.normalSteps()[k];
      double[] position = Vectors.plus(nodes[k + 1].position, share, tangent[k]);
      Vectors.add(position, Math.min(1, thresholds.longestStep() / Vectors.norm(normal)), normal);
      trial[k + 1] = nodes[k + 1].movedTo(position);
    }
  }
}
