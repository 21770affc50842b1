package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.solve.lagrangian.DiscreteEnergy.Tension;
import java.util.Arrays;

/**
 * The paper's augmented Lagrangian about one path, with its tubes, multipliers and penalty held
 * fixed. It gives the Gauss-Newton step, the next multipliers, and the merit of a trial path.
 * Arrays cover the inner nodes.
 *
 * <p>The normal directions carry a much higher penalty than the data's edge. They then part from
 * the rest: each node's normal step stands alone, and the other steps solve a block tridiagonal
 * system whose blocks are as small as the manifold's dimension, however many coordinates a point
 * has.
 */
final class AugmentedLagrangian {

  private static final int ACTIVE_SET_ROUNDS = 4;

  /** The multipliers of the constraints on the residuals, and of those on the depths. */
  record Multipliers(double[][] ofResidual, double[] ofDepth) {}

  /**
   * The penalties, and the bound on the edge's multipliers. On rough data the constraints can
   * contradict each other, and unbounded multipliers would then tear the path apart.
   */
  record Penalty(double normal, double edge, double mostForce) {
    Penalty times(double factor) {
      return new Penalty(factor * normal, factor * edge, mostForce);
    }
  }

  private final LinearisedConstraint[] tubes;
  private final InequalityTerms[] rims;
  private final double penalty;
  private final double normalPenalty;
  private final BlockTridiagonal hessian;

  /** The energy's gradient, in the tubes' bases. */
  private final double[][] gradient;

  private final double[][] normalSteps;
  private final double[][] normalMultipliers;
  private final double[][] steps;
  private double normalViolation;
  private double edgeViolation;
  private double merit;
  private boolean touchesEdge;

  /** Linearises about a path. */
  AugmentedLagrangian(
      PathNode[] nodes,
      EndOffsets allowance,
      Tension tension,
      BlockTridiagonal hessian,
      Multipliers multipliers,
      Penalty penalties) {
    int count = nodes.length - 2;
    penalty = penalties.edge;
    normalPenalty = penalties.normal;
    this.hessian = hessian;
    tubes = new LinearisedConstraint[count];
    rims = new InequalityTerms[count];
    gradient = new double[count][];
    normalSteps = new double[count][];
    normalMultipliers = new double[count][];
    merit = tension.energy();
    for (int k = 0; k < count; k++) {
      LinearisedConstraint tube = nodes[k + 1].tube;
      double[] residual = allowance.residual(nodes, k + 1);
      double[] force = tension.gradient()[k];
      double[] within = Vectors.coordinates(tube.basis, residual);
      double[] shift = Vectors.coordinates(tube.basis, multipliers.ofResidual[k]);
      double[] normal = tube.normalPart(residual, within);
      tubes[k] = tube;
      gradient[k] = Vectors.coordinates(tube.basis, force);
      stepAcross(k, normal, force, tube.normalPart(multipliers.ofResidual[k], shift));
      Vectors.scale(shift, 1 / penalty);
      rims[k] =
          new InequalityTerms(
              tube,
              within,
              shift,
              allowance.depth(nodes, k + 1),
              multipliers.ofDepth[k] / penalty,
              penalties.mostForce / penalty);
      normalViolation = Math.max(normalViolation, Vectors.norm(normal));
      edgeViolation = Math.max(edgeViolation, rims[k].violation());
      merit += penalty * rims[k].expected(gradient[k], 0) - Vectors.dot(force, normal);
    }
    steps = stepAlong();
  }

  /** Minimises the Lagrangian across the manifold, where the residual's slope is 1. */
  private void stepAcross(int k, double[] residual, double[] force, double[] multiplier) {

    Vectors.add(multiplier, normalPenalty, residual);
    double[] step = tubes[k].normalPart(force, gradient[k]);
    Vectors.add(step, 1, multiplier);
    Vectors.scale(step, -1 / (normalPenalty + hessian.diagonal()[k][0][0]));
    Vectors.add(multiplier, normalPenalty, step);
    normalSteps[k] = step;
    normalMultipliers[k] = multiplier;
  }

  /** Newton's method on the linearised problem, in which nodes meet and leave the data's edge. */
  private double[][] stepAlong() {
    double[][] x = new double[tubes.length][];
    Arrays.setAll(x, k -> new double[gradient[k].length]);
    int[] active = active(x);
    for (int round = 0; round < ACTIVE_SET_ROUNDS; round++) {
      double[][][] diagonal = hessian.diagonal().clone();
      double[][] right = new double[x.length][];
      for (int k = 0; k < x.length; k++) {
        right[k] = gradient[k].clone();
        Vectors.scale(right[k], -1);
        if (active[k] != 0) {
          touchesEdge = true;
          diagonal[k] = Arrays.stream(diagonal[k]).map(double[]::clone).toArray(double[][]::new);
          rims[k].addTo(diagonal[k], right[k], x[k], penalty);
        }
      }
      x = new BlockTridiagonal(diagonal, hessian.upper()).solve(right);
      int[] before = active;
      active = active(x);
      if (Arrays.equals(before, active)) {
        break;
      }
    }
    return x;
  }

  private int[] active(double[][] x) {
    int[] active = new int[x.length];
    for (int k = 0; k < x.length; k++) {
      active[k] = rims[k].active(x[k]);
    }
    return active;
  }

  /** The greatest residual across the manifold. */
  double normalViolation() {
    return normalViolation;
  }

  /** The greatest distance of a node from where the data's edge and its multipliers want it. */
  double edgeViolation() {
    return edgeViolation;
  }

  /** Whether the step runs against the data's edge. */
  boolean touchesEdge() {
    return touchesEdge;
  }

  /** Each node's step along the manifold. */
  double[][] tangentSteps() {
    double[][] moves = Vectors.zeros(steps.length, normalSteps[0].length);
    for (int k = 0; k < steps.length; k++) {
      Vectors.addRows(moves[k], 1, steps[k], tubes[k].basis);
    }
    return moves;
  }

  /** Each node's step across the manifold. */
  double[][] normalSteps() {
    return normalSteps;
  }

  /** By how much a share of the step should lower the merit. */
  double expectedGain(double share) {
    double change = share * share / 2 * hessian.quadraticForm(steps);
    for (int k = 0; k < steps.length; k++) {
      change += share * Vectors.dot(gradient[k], steps[k]);
      if (touchesEdge) {
        change += penalty * (rims[k].expected(steps[k], share) - rims[k].expected(steps[k], 0));
      }
    }
    return -change;
  }

  /**
   * By how much a trial path, at a share of the step, lowered the merit.
   *
   * <p>The merit is the Lagrangian with its normal part minimised out: the energy that the path
   * would have back on the manifold. A step is thus not blamed for leaving a curved manifold by its
   * square, nor for what sliding along the path does to the constraints.
   */
  double actualGain(PathNode[] trial, EndOffsets allowance, Tension tension, double share) {
    double value = tension.energy();
    for (int k = 0; k < steps.length; k++) {
      double slid = share * steps[k][0];
      double[] residual = Vectors.plus(allowance.residual(trial, k + 1), -slid, tubes[k].drift);
      double[] within = Vectors.coordinates(tubes[k].basis, residual);
      Vectors.addRows(residual, -1, within, tubes[k].basis);
      value -= Vectors.dot(tension.gradient()[k], residual);
      value += penalty * rims[k].measured(within, allowance.depth(trial, k + 1), slid);
    }
    return merit - value;
  }

  /** How far the merit may be off, since it takes the normal steps into account to first order. */
  double meritError() {
    double sum = 0;
    for (int k = 0; k < steps.length; k++) {
      sum += hessian.diagonal()[k][0][0] * Vectors.dot(normalSteps[k], normalSteps[k]);
    }
    return sum;
  }

  /** The paper's update, multiplier + penalty * constraint, after a share of the step. */
  Multipliers nextMultipliers(double share) {
    Multipliers next = new Multipliers(normalMultipliers.clone(), new double[steps.length]);
    for (int k = 0; touchesEdge && k < steps.length; k++) {
      next.ofResidual[k] = normalMultipliers[k].clone();
      Vectors.addRows(
          next.ofResidual[k], penalty, rims[k].nextShift(steps[k], share), tubes[k].basis);
      next.ofDepth[k] = penalty * rims[k].nextDepthShift(steps[k], share);
    }
    return next;
  }
}
