package geodesic.internal.operators;

import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The iteration of the paper's discrete exponential map, for one shot.
 *
 * <p>Each step solves the paper's optimality condition (7) for the next node: along the manifold, a
 * step leaves a node with the momentum with which the last one arrived. The paper finds a
 * multiplier for all of zeta. A learned zeta has full rank, so that multiplier would absorb forces
 * along the manifold too. Here the condition is taken in the tangent space, where no multiplier
 * appears. The node is put on the manifold by Newton's method, and not by the penalty of the
 * paper's functional (12).
 *
 * <p>The paper's steps conserve a discrete energy, and a chord is shorter than its arc. Here each
 * step is scaled so that its arc has its share of the velocity's length, and so the whole path has
 * exactly that length.
 */
final class ExponentialIteration {
  static final String OFF_EDGE = "runs off the edge of the data";

  /** The most steps of one shot beyond its K, which bounds the cost of a huge velocity. */
  private static final int MOST_STEPS = 20_000;

  /** The most Newton steps for one node, since a network's noise can keep it from settling. */
  private static final int MOST_TRIES = 8;

  /** The points of a last step at which the data's edge is looked for. */
  private static final int EDGE_PROBES = 8;

  /**
   * On a network, or once only rounding noise is left, a node has converged when its correction is
   * under so many sigma.
   */
  private static final double LEARNED_TOLERANCE = 0.02;

  /**
   * The same tolerance under a decoder. It is tighter, because the node's image is only
   * extrapolated over the correction.
   */
  private static final double DECODER_TOLERANCE = 0.002;

  /** The same tolerance on a manifold that is given in code. */
  private static final double EXACT_TOLERANCE = 1e-7;

  /** The longest step, in units of sigma. A longer one could jump a gap. */
  private static final double TOO_LONG = 4;

  /** The lower bound on the secant estimate of the residual's slope, which is 1 on thin data. */
  private static final double LEAST_SLOPE = 0.4;

  /** The upper bound on that estimate. A steeper secant comes from noise. */
  private static final double MOST_SLOPE = 2;

  /**
   * A node moves across the manifold by at most this share of its step, so that it stays on its
   * sheet.
   */
  private static final double MOST_ACROSS = 0.25;

  /** A last correction above this share of the step shows that the step is too long. */
  private static final double UNSETTLED = 0.1;

  /** The estimate of an arc's excess is of third order, and holds only up to this share. */
  private static final double MOST_EXCESS = 0.1;

  private final DataSupport support;
  private final MetricTensor metricTensor;
  private final DataSupport.EdgeDetector edgeDetector;
  private final int segments;
  private final double stepsPerSegment;

  /** The arc length of one step under the metric; NaN where the steps are exactly the paper's. */
  private final double arc;

  /** The nodes so far, in normalised coordinates. */
  final List<double[]> nodes = new ArrayList<>();

  /** For each node, the Euclidean length of the path up to it. */
  final List<Double> travelled = new ArrayList<>();

  /** The last node that was accepted. */
  TangentSpace here;

  /** The current estimate of the next node. */
  double[] guess;

  double length;
  double steps;
  Status status = Status.CONVERGED;
  @Nullable String fault;

  /** Whether shorter steps may succeed where these failed. */
  boolean isTooCoarse;

  /** The sum over the steps of the squared angle by which each bends. */
  private double bending;

  private double[] momentum;
  private double momentumLength;
  private double[] lastStep = {};

  /** The Euclidean length so far. */
  private double way;

  /** Whether the first step has been rescaled from its chord to its arc. */
  private boolean isScaled;

  /** The Newton steps that the next node has taken. */
  private int tries;

  /** The inverse of the residual's estimated slope across the manifold. */
  private double gain = 1;

  private double[] lastAcross = {};
  private double lastAlong;
  private double lastMove;
  private double across;

  private ExponentialIteration(
      ExponentialMap map, ProjectedPoint start, double stepsPerSegment, double arc) {
    support = map.support();
    metricTensor = map.metricTensor();
    segments = map.segments();
    this.stepsPerSegment = stepsPerSegment;
    this.arc = arc;
    edgeDetector = support.new EdgeDetector(start.space(), start.landmark());
    here = start.space();
    guess = here.position;
    momentum = new double[here.rank()];
    record(here.position);
  }

  /** A shot from a measured point, with a velocity in its tangent coordinates. */
  static ExponentialIteration from(
      ExponentialMap map, ProjectedPoint start, double[] velocity, double stepsPerSegment) {
    MetricTensor metricTensor = map.metricTensor();
    double[] step = velocity.clone();
    Vectors.scale(step, 1 / (map.segments() * stepsPerSegment));
    TangentSpace space = start.space();
    ExponentialIteration iteration =
        new ExponentialIteration(map, start, stepsPerSegment, metricTensor.length(space, step));
    iteration.momentum = metricTensor.momentum(space, step);
    iteration.momentumLength = iteration.arc;
    iteration.guess = Vectors.plus(space.position, 1, space.vector(step));
    return iteration;
  }

  /** A shot that has made its first step, between two measured points. */
  static ExponentialIteration after(ExponentialMap map, TangentSpace first, ProjectedPoint second) {
    MetricTensor metricTensor = map.metricTensor();
    ExponentialIteration iteration = new ExponentialIteration(map, second, 1, Double.NaN);
    iteration.nodes.add(0, first.position);
    iteration.travelled.add(0.0);
    iteration.steps = 1;
    iteration.length = metricTensor.chord(first.image, second.space().image);
    iteration.momentum = metricTensor.arriving(first.image, second.space());
    iteration.guess = Vectors.between(first.position, second.space().position, 2);
    iteration.isScaled = true;
    return iteration;
  }

  /**
   * Finishes in a straight line, for a shot so short that rounding errors would dominate its steps.
   */
  void finishStraight() {
    double[] step = Vectors.minus(guess, here.position);
    Vectors.scale(step, stepsPerSegment);
    double[] position = here.position;
    while (nodes.size() <= segments) {
      position = Vectors.plus(position, 1, step);
      way += Vectors.norm(step);
      record(position);
    }
    here = new TangentSpace(position, here.residual, here.tangents);
    steps = segments * stepsPerSegment;
    length = steps * (Double.isNaN(arc) ? length : arc);
  }

  /** The Euclidean length that the shot would have if all its steps were as long as the next. */
  double span() {
    return Vectors.distance(guess, here.position) * segments * stepsPerSegment;
  }

  boolean isOver() {
    return nodes.size() > segments;
  }

  /** The share of the way that is done. */
  double reached() {
    return steps / (segments * stepsPerSegment);
  }

  /** The root mean square of the angles by which the steps bend. */
  double bend() {
    return Math.sqrt(bending / Math.max(1, steps));
  }

  /** The first half of a Newton step: moves the node at the guess across, onto the manifold. */
  void correctAcross(TangentSpace next) {
    // The edge is tested first, since beyond it the direction back to the data looks like a normal.
    if (tries == 0
        && !(edgeDetector.allows(here.along(next.residual))
            && edgeDetector.allows(here.position, guess))) {
      stopAtEdge();
      return;
    }
    double[] offset = next.across(next.residual);
    double norm = Vectors.norm(offset);
    double before = tries == 0 ? 0 : Vectors.norm(lastAcross);
    if (before > lastAlong + LEARNED_TOLERANCE * support.sigma) {
      // Across thick data the residual grows more slowly than the distance. A secant estimates its
      // slope.
      double slope = (before - Vectors.dot(offset, lastAcross) / before) / across;
      gain = 1 / Scalars.clamp(slope, LEAST_SLOPE, MOST_SLOPE);
    }
    lastAcross = offset;
    across = Math.min(gain * norm, MOST_ACROSS * Vectors.distance(guess, here.position));
    if (norm > 0) {
      Vectors.add(next.position, -across / norm, offset);
      Vectors.add(next.residual, -across / gain / norm, offset);
    }
  }

  /**
   * The second half of a Newton step: moves the measured node along the manifold, so that the step
   * has the right momentum.
   */
  void correctAlong(TangentSpace next) {
    double[] shift =
        Matrices.solve(
            metricTensor.coupling(here, next),
            Vectors.minus(momentum, metricTensor.leaving(here, next.image)));
    double stride = Vectors.distance(next.position, here.position);
    lastAlong = Vectors.norm(shift);
    if (!(lastAlong <= stride)) {
      giveUp();
      return;
    }
    Vectors.addRows(next.position, 1, shift, next.tangents);
    Vectors.addRows(next.image, 1, shift, next.imageTangents);
    double move = (across + lastAlong) / support.sigma;
    // Newton's method on an exact manifold at least halves each move, until only noise is left.
    boolean isNoisy = support.isLearned() || (tries > 0 && move > lastMove / 2);
    double noisyTolerance = metricTensor.isEuclidean() ? LEARNED_TOLERANCE : DECODER_TOLERANCE;
    double tolerance = isNoisy ? noisyTolerance : EXACT_TOLERANCE;
    lastMove = move;
    guess = next.position;
    tries++;
    if (move > tolerance && tries < MOST_TRIES) {
      return;
    }
    tries = 0;
    if (lastAlong > UNSETTLED * stride + across
        || (!Double.isNaN(arc) && stride > TOO_LONG * support.sigma)) {
      giveUp();
    } else if (!edgeDetector.allows(next.residual)) {
      stop(Status.OFF_MANIFOLD, OFF_EDGE);
    } else {
      accept(next);
    }
  }

  private void accept(TangentSpace next) {
    double chord = metricTensor.chord(here.image, next.image);
    double[] step = Vectors.minus(next.position, here.position);
    // To third order, a step's momentum falls short of its arc by four times as much as its chord
    // does.
    double excess = Scalars.clamp(4 * (chord / momentumLength - 1) / 3, -MOST_EXCESS, MOST_EXCESS);
    if (!isScaled) {
      isScaled = true;
      Vectors.scale(momentum, 1 / (1 + excess));
      momentumLength /= 1 + excess;
      guess = Vectors.plus(here.position, 1 / (1 + excess), step);
      return;
    }
    momentum = metricTensor.arriving(here.image, next);
    if (Double.isNaN(arc)) {
      length += chord;
    } else {
      length += arc;
      // The excess is a sixth of the squared angle.
      bending += 6 * Math.abs(excess);
      momentumLength = arc / (1 + excess);
      double now = Math.sqrt(Vectors.dot(momentum, metricTensor.velocity(next, momentum)));
      Vectors.scale(momentum, momentumLength / now);
    }
    guess =
        Vectors.plus(
            next.position, 1, lastStep.length == 0 ? step : Vectors.between(lastStep, step, 2));
    lastStep = step;
    here = next;
    way += Vectors.norm(step);
    steps++;
    if (steps % stepsPerSegment == 0) {
      record(here.position);
    }
    if (!isOver() && steps >= MOST_STEPS + segments) {
      stop(Status.NOT_CONVERGED, "is too long to follow, and was stopped");
    }
  }

  /** Takes as much of the last step as stays on the data, and stops. */
  private void stopAtEdge() {
    double[][] probes = new double[EDGE_PROBES][];
    for (int i = 0; i < EDGE_PROBES; i++) {
      probes[i] = Vectors.between(here.position, guess, (i + 1.0) / (EDGE_PROBES + 1));
    }
    double[][] residuals = support.residuals(probes);
    int passed = 0;
    while (passed < EDGE_PROBES
        && edgeDetector.allows(here.along(residuals[passed]))
        && edgeDetector.allows(passed == 0 ? here.position : probes[passed - 1], probes[passed])) {
      passed++;
    }
    if (passed > 0) {
      double share = passed / (EDGE_PROBES + 1.0);
      double[] edge = Vectors.minus(probes[passed - 1], here.across(residuals[passed - 1]));
      length += share * (Double.isNaN(arc) ? length / steps : arc);
      steps += share;
      way += Vectors.distance(here.position, edge);
      here = new TangentSpace(edge, residuals[passed - 1], here.tangents);
    }
    stop(Status.OFF_MANIFOLD, OFF_EDGE);
  }

  private void giveUp() {
    isTooCoarse = true;
    stop(Status.NOT_CONVERGED, "finds no next step");
  }

  private void stop(Status outcome, String why) {
    status = outcome;
    fault = stopped(why, reached());
    while (!isOver()) {
      record(here.position);
    }
  }

  /** The message for a shot that stopped early. */
  static String stopped(String why, double reached) {
    return "the shot " + why + " after " + (int) (100 * reached) + "% of its way";
  }

  private void record(double[] position) {
    nodes.add(position);
    travelled.add(way);
  }
}
