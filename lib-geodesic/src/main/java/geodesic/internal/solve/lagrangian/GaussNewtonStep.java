package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.solve.lagrangian.DiscreteEnergy.Expansion;
import java.util.Arrays;

/**
 * The {@link AugmentedLagrangian} (9), linearised about one path, with its constraints, multipliers
 * and penalty held fixed. It gives the Gauss-Newton step towards the minimum (10), the multipliers
 * after that step, and the merit of a trial path. Arrays cover the inner nodes.
 *
 * <p>The energy E is here half the sum of W, and not K times that sum. So the multipliers and the
 * penalty are smaller than the paper's by a factor of 2K.
 *
 * <p>Only the part of zeta across the manifold is an equality; see {@link LinearisedConstraint}.
 * The data's edge adds {@link InequalityTerms}, which the paper does not have. The normal
 * directions carry a much higher penalty than those, so the system decouples. Each node's normal
 * step is solved alone. The tangent steps solve a block tridiagonal system whose blocks are as
 * small as the manifold's dimension, however many coordinates a point has.
 */
final class GaussNewtonStep {

  /**
   * The most linear solves for one step, since the active set of inequalities can cycle. If the set
   * has not settled by then, the trust region judges the step.
   */
  private static final int ACTIVE_SET_ROUNDS = 4;

  /** The multipliers of the constraints on the residuals, and of those on the depths. */
  record Multipliers(double[][] ofResidual, double[] ofDepth) {}

  /**
   * The penalties, and the bound on the edge's multipliers. On noisy data the constraints can
   * contradict each other, and unbounded multipliers would then tear the path apart.
   */
  record Penalties(double normal, double edge, double mostMultiplier) {
    Penalties times(double factor) {
      return new Penalties(factor * normal, factor * edge, mostMultiplier);
    }
  }

  private final LinearisedConstraint[] constraints;
  private final InequalityTerms[] inequalities;
  private final double penalty;
  private final double normalPenalty;
  private final BlockTridiagonal hessian;

  /** The energy's gradient, in the constraints' bases. */
  private final double[][] gradient;

  private final double[][] normalSteps;
  private final double[][] normalMultipliers;
  private final double[][] steps;
  private double normalViolation;
  private double edgeViolation;
  private double merit;
  private boolean touchesEdge;

  /** Linearises about a path. */
  GaussNewtonStep(
      PathNode[] nodes,
      EndOffsets endOffsets,
      Expansion expansion,
      Multipliers multipliers,
      Penalties penalties) {
    int count = nodes.length - 2;
    penalty = penalties.edge;
    normalPenalty = penalties.normal;
    hessian = expansion.hessian().get();
    constraints = new LinearisedConstraint[count];
    inequalities = new InequalityTerms[count];
    gradient = new double[count][];
    normalSteps = new double[count][];
    normalMultipliers = new double[count][];
    merit = expansion.energy();
    for (int k = 0; k < count; k++) {
      LinearisedConstraint constraint = nodes[k + 1].constraint;
      double[] residual = endOffsets.residual(nodes, k + 1);
      double[] energyGradient = expansion.gradient()[k];
      double[] within = Vectors.coordinates(constraint.basis, residual);
      double[] shift = Vectors.coordinates(constraint.basis, multipliers.ofResidual[k]);
      double[] normal = constraint.normalPart(residual, within);
      constraints[k] = constraint;
      gradient[k] = Vectors.coordinates(constraint.basis, energyGradient);
      stepAcross(
          k, normal, energyGradient, constraint.normalPart(multipliers.ofResidual[k], shift));
      Vectors.scale(shift, 1 / penalty);
      InequalityTerms.Shifts shifts =
          new InequalityTerms.Shifts(
              shift, multipliers.ofDepth[k] / penalty, penalties.mostMultiplier / penalty);
      inequalities[k] =
          new InequalityTerms(constraint, within, endOffsets.depth(nodes, k + 1), shifts);
      normalViolation = Math.max(normalViolation, Vectors.norm(normal));
      edgeViolation = Math.max(edgeViolation, inequalities[k].violation());
      merit +=
          penalty * inequalities[k].expected(gradient[k], 0) - Vectors.dot(energyGradient, normal);
    }
    steps = stepAlong();
  }

  /**
   * Minimises the Lagrangian across the manifold, where the residual's slope is 1. The update (11)
   * is applied in two parts, for zeta and for the step, since together they are the next zeta.
   */
  private void stepAcross(int k, double[] residual, double[] energyGradient, double[] multiplier) {

    AugmentedLagrangian.update(multiplier, normalPenalty, residual);
    double[] step = constraints[k].normalPart(energyGradient, gradient[k]);
    Vectors.add(step, 1, multiplier);
    Vectors.scale(step, -1 / (normalPenalty + hessian.diagonal()[k][0][0]));
    AugmentedLagrangian.update(multiplier, normalPenalty, step);
    normalSteps[k] = step;
    normalMultipliers[k] = multiplier;
  }

  /**
   * Solves the linearised problem along the manifold by an active-set method, since nodes may reach
   * or leave the data's edge.
   */
  private double[][] stepAlong() {
    double[][] x = new double[constraints.length][];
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
          inequalities[k].addTo(diagonal[k], right[k], x[k], penalty);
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
      active[k] = inequalities[k].active(x[k]);
    }
    return active;
  }

  /** The greatest residual across the manifold. */
  double normalViolation() {
    return normalViolation;
  }

  /**
   * The greatest violation of the inequalities, or of their complementarity with the multipliers.
   */
  double edgeViolation() {
    return edgeViolation;
  }

  /** Whether an inequality is active in the step. */
  boolean touchesEdge() {
    return touchesEdge;
  }

  /** Each node's step along the manifold. */
  double[][] tangentSteps() {
    double[][] moves = Vectors.zeros(steps.length, normalSteps[0].length);
    for (int k = 0; k < steps.length; k++) {
      Vectors.addRows(moves[k], 1, steps[k], constraints[k].basis);
    }
    return moves;
  }

  /** Each node's step across the manifold. */
  double[][] normalSteps() {
    return normalSteps;
  }

  /** The predicted decrease of the merit, for a share of the step. */
  double expectedGain(double share) {
    double change = share * share / 2 * hessian.quadraticForm(steps);
    for (int k = 0; k < steps.length; k++) {
      change += share * Vectors.dot(gradient[k], steps[k]);
      if (touchesEdge) {
        change +=
            penalty
                * (inequalities[k].expected(steps[k], share)
                    - inequalities[k].expected(steps[k], 0));
      }
    }
    return -change;
  }

  /**
   * The actual decrease of the merit at a trial path, which lies at a share of the step.
   *
   * <p>The merit is the Lagrangian with its normal part minimised out: the energy that the path
   * would have back on the manifold. So a step is not rejected for leaving a curved manifold to
   * second order (the Maratos effect), nor for what sliding along the path does to the constraints.
   */
  double actualGain(PathNode[] trial, EndOffsets endOffsets, Expansion expansion, double share) {
    double value = expansion.energy();
    for (int k = 0; k < steps.length; k++) {
      double slid = share * steps[k][0];
      double[] residual =
          Vectors.plus(endOffsets.residual(trial, k + 1), -slid, constraints[k].drift);
      double[] within = Vectors.coordinates(constraints[k].basis, residual);
      Vectors.addRows(residual, -1, within, constraints[k].basis);
      value -= Vectors.dot(expansion.gradient()[k], residual);
      value += penalty * inequalities[k].measured(within, endOffsets.depth(trial, k + 1), slid);
    }
    return merit - value;
  }

  /**
   * An estimate of the merit's error, since the merit accounts for the normal steps only to first
   * order.
   */
  double meritError() {
    double sum = 0;
    for (int k = 0; k < steps.length; k++) {
      sum += hessian.diagonal()[k][0][0] * Vectors.dot(normalSteps[k], normalSteps[k]);
    }
    return sum;
  }

  /**
   * The multipliers of the paper's update (11) after a share of the step, with zeta linearised at
   * the next nodes. Across the manifold, {@link #stepAcross} has found them together with the step.
   * Those of the inequalities are zero away from the data's edge.
   */
  Multipliers nextMultipliers(double share) {
    Multipliers next = new Multipliers(normalMultipliers.clone(), new double[steps.length]);
    for (int k = 0; touchesEdge && k < steps.length; k++) {
      next.ofResidual[k] = normalMultipliers[k].clone();
      Vectors.addRows(
          next.ofResidual[k],
          penalty,
          inequalities[k].nextShift(steps[k], share),
          constraints[k].basis);
      next.ofDepth[k] = penalty * inequalities[k].nextDepthShift(steps[k], share);
    }
    return next;
  }
}
