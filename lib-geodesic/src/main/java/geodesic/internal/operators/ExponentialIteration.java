package geodesic.internal.operators;

import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One shot under way: the paper's discrete exponential map.
 *
 * <p>Each step solves the paper's first saddle point condition for the next node: along the
 * manifold, a step leaves a node with the momentum with which the last one arrived. The paper finds
 * a multiplier for all of zeta, which on a learned zeta of full rank absorbs forces along the
 * manifold too. Here the condition is taken in the tangent space, where no multiplier appears, and
 * the node is put on the manifold by Newton's method, not by a penalty.
 *
 * <p>The paper's steps keep a discrete energy, and a chord is shorter than its arc. Here each step
 * is scaled so that its arc has the velocity's length, and the whole path has exactly that.
 */
final class ExponentialIteration {
  static final String OFF_EDGE = "runs off the edge of the data";

  /** The most steps of one shot, beyond its K. */
  private static final int MOST_STEPS = 20_000;

  private static final int MOST_TRIES = 8;
  private static final int EDGE_PROBES = 8;

  /** In sigma: a last correction under this is good enough for a network, or for rounding noise. */
  private static final double ROUGH = 0.02;

  private static final double ROUGH_WITH_DECODER = 0.002;
  private static final double EXACT = 1e-7;

  /** In sigma: a longer step could jump a gap. */
  private static final double TOO_LONG = 4;

  private final DataSupport terrain;
  private final MetricTensor gauge;
  private final DataSupport.Lookout lookout;
  private final int segments;
  private final double stepsPerSegment;

  /** The arc of one step under the metric; NaN where the steps are exactly the paper's. */
  private final double arc;

  /**
   * The nodes so far, in normalised coordinates, and for each the straight-line length of the way
   * to it.
   */
  final List<double[]> nodes = new ArrayList<>();

  final List<Double> travelled = new ArrayList<>();

  TangentSpace here;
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
  private double way;
  private boolean isAimed;
  private int tries;
  private double gain = 1;
  private double[] lastAcross = {};
  private double lastAlong;
  private double lastMove;
  private double across;

  private ExponentialIteration(
      DataSupport terrain,
      MetricTensor gauge,
      ProjectedPoint start,
      int segments,
      double stepsPerSegment,
      double arc) {
    this.terrain = terrain;
    this.gauge = gauge;
    this.segments = segments;
    this.stepsPerSegment = stepsPerSegment;
    this.arc = arc;
    lookout = terrain.new Lookout(start.site(), start.landmark());
    here = start.site();
    guess = here.position;
    momentum = new double[here.rank()];
    record(here.position);
  }

  /** A flight from a measured foot, with a velocity in its tangent coordinates. */
  static ExponentialIteration from(
      DataSupport terrain,
      MetricTensor gauge,
      ProjectedPoint start,
      double[] velocity,
      int segments,
      double stepsPerSegment) {
    double[] step = velocity.clone();
    Vectors.scale(step, 1 / (segments * stepsPerSegment));
    TangentSpace site = start.site();
    ExponentialIteration flight =
        new ExponentialIteration(
            terrain, gauge, start, segments, stepsPerSegment, gauge.length(site, step));
    flight.momentum = gauge.momentum(site, step);
    flight.momentumLength = flight.arc;
    flight.guess = Vectors.plus(site.position, 1, site.vector(step));
    return flight;
  }

  /** A flight that has made its first step, between two measured sites. */
  static ExponentialIteration after(
      DataSupport terrain,
      MetricTensor gauge,
      TangentSpace first,
      ProjectedPoint second,
      int segments) {
    ExponentialIteration flight =
        new ExponentialIteration(terrain, gauge, second, segments, 1, Double.NaN);
    flight.nodes.add(0, first.position);
    flight.travelled.add(0.0);
    flight.steps = 1;
    flight.length = gauge.chord(first.image, second.site().image);
    flight.momentum = gauge.arriving(first.image, second.site());
    flight.guess = Vectors.between(first.position, second.site().position, 2);
    flight.isAimed = true;
    return flight;
  }

  /** Finishes in a straight line, for a flight so short that rounding would drown its steps. */
  void coast() {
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

  /** The straight-line length that the flight would have at its present pace. */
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

  /** The first half of a Newton step: moves the site at the guess across, onto the manifold. */
  void land(TangentSpace next) {
    // This comes first, since past an edge the way back to the data looks like a normal.
    if (tries == 0
        && !(lookout.allows(here.along(next.residual)) && lookout.allows(here.position, guess))) {
      stopAtEdge();
      return;
    }
    double[] offset = next.across(next.residual);
    double norm = Vectors.norm(offset);
    double before = tries == 0 ? 0 : Vectors.norm(lastAcross);
    if (before > lastAlong + ROUGH * terrain.sigma) {
      // Across thick data the residual grows more slowly than the distance. The secant says how.
      double slope = (before - Vectors.dot(offset, lastAcross) / before) / across;
      gain = 1 / Scalars.clamp(slope, 0.4, 2);
    }
    lastAcross = offset;
    across = Math.min(gain * norm, Vectors.distance(guess, here.position) / 4);
    if (norm > 0) {
      Vectors.add(next.position, -across / norm, offset);
      Vectors.add(next.residual, -across / gain / norm, offset);
    }
  }

  /** The second half: moves the measured site along, until the step has the right momentum. */
  void aim(TangentSpace next) {
    double[] shift =
        Matrices.solve(
            gauge.coupling(here, next), Vectors.minus(momentum, gauge.leaving(here, next.image)));
    double stride = Vectors.distance(next.position, here.position);
    lastAlong = Vectors.norm(shift);
    if (!(lastAlong <= stride)) {
      giveUp();
      return;
    }
    Vectors.addRows(next.position, 1, shift, next.tangents);
    Vectors.addRows(next.image, 1, shift, next.pushed);
    double move = (across + lastAlong) / terrain.sigma;
    boolean isRough = terrain.isLearned() || (tries > 0 && move > lastMove / 2);
    double tolerance = !isRough ? EXACT : gauge.isEuclidean() ? ROUGH : ROUGH_WITH_DECODER;
    lastMove = move;
    guess = next.position;
    if (move > tolerance && ++tries < MOST_TRIES) {
      return;
    }
    tries = 0;
    if (lastAlong > stride / 10 + across
        || (!Double.isNaN(arc) && stride > TOO_LONG * terrain.sigma)) {
      giveUp();
    } else if (!lookout.allows(next.residual)) {
      stop(Status.OFF_MANIFOLD, OFF_EDGE);
    } else {
      arrive(next);
    }
  }

  private void arrive(TangentSpace next) {
    double chord = gauge.chord(here.image, next.image);
    double[] step = Vectors.minus(next.position, here.position);
    // To third order, a step's momentum falls short of its arc four times as much as its chord.
    double excess = Scalars.clamp(4 * (chord / momentumLength - 1) / 3, -0.1, 0.1);
    if (!isAimed) {
      isAimed = true;
      Vectors.scale(momentum, 1 / (1 + excess));
      momentumLength /= 1 + excess;
      guess = Vectors.plus(here.position, 1 / (1 + excess), step);
      return;
    }
    momentum = gauge.arriving(here.image, next);
    if (Double.isNaN(arc)) {
      length += chord;
    } else {
      length += arc;
      bending += 6 * Math.abs(excess);
      momentumLength = arc / (1 + excess);
      double now = Math.sqrt(Vectors.dot(momentum, gauge.velocity(next, momentum)));
      Vectors.scale(momentum, momentumLength / now);
    }
    guess =
        Vectors.plus(
            next.position, 1, lastStep.length == 0 ? step : Vectors.between(lastStep, step, 2));
    lastStep = step;
    here = next;
    way += Vectors.norm(step);
    if (++steps % stepsPerSegment == 0) {
      record(here.position);
    }
    if (!isOver() && steps >= MOST_STEPS + segments) {
      stop(Status.NOT_CONVERGED, "is too long to follow, and was stopped");
    }
  }

  /** Goes as much of the last step as is on the data. */
  private void stopAtEdge() {
    double[][] probes = new double[EDGE_PROBES][];
    for (int i = 0; i < EDGE_PROBES; i++) {
      probes[i] = Vectors.between(here.position, guess, (i + 1.0) / (EDGE_PROBES + 1));
    }
    double[][] residuals = terrain.residuals(probes);
    int passed = 0;
    while (passed < EDGE_PROBES
        && lookout.allows(here.along(residuals[passed]))
        && lookout.allows(passed == 0 ? here.position : probes[passed - 1], probes[passed])) {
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
