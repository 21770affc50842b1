package geodesic.internal.solve.lagrangian;

import geodesic.internal.graph.SupportBoundary;
import geodesic.internal.graph.SupportBoundary.Depth;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;

/**
 * The two inequalities that hold one node within the data's edge, as further terms of the paper's
 * augmented Lagrangian (9). Its residual lies in the ellipsoid of its {@link LinearisedConstraint},
 * and it lies within the {@link SupportBoundary}. Each term is half the squared excess of the
 * constraint's value, shifted by its multiplier over the penalty. Both are linearised in the node's
 * step x, which is given in the constraint's basis. Everything is per unit of penalty.
 */
final class InequalityTerms {

  /**
   * The boundary is ignored where less than this share of its normal lies in the directions in
   * which the node can move, since only a very long step could then satisfy it.
   */
  private static final double IGNORED_BELOW = 0.1;

  /** From this share of the normal on, the boundary has its full weight. */
  private static final double FULL_ABOVE = 0.6;

  private final LinearisedConstraint constraint;

  // Each constraint's multiplier over the penalty, and its value shifted by that.
  private final double[] shift;
  private final double[] shifted;
  private final double depthShift;
  private final double shiftedDepth;
  private final double mostShift;

  /**
   * The boundary's weight. It falls from 1 to 0 as its normal turns into the directions in which
   * the node is held.
   */
  private final double weight;

  /** How the depth grows with x; empty when the boundary is far. */
  private final double[] depthGradient;

  /** Neither inequality may push a node along the path, which would upset the spacing. */
  private final double depthSlopeAlongPath;

  /**
   * The multipliers divided by the penalty, by which the constraints' values are shifted.
   *
   * @param most the bound on either of them
   */
  record Shifts(double[] ofResidual, double ofDepth, double most) {}

  InequalityTerms(LinearisedConstraint constraint, double[] residual, Depth depth, Shifts shifts) {
    this.constraint = constraint;
    shift = shifts.ofResidual;
    depthShift = shifts.ofDepth;
    mostShift = shifts.most;
    shift[0] = 0;
    shifted = Vectors.plus(residual, 1, shift);
    boolean near = depth.gradient().length > 0;

    depthGradient =
        near ? Vectors.coordinates(constraint.basis, depth.gradient()) : depth.gradient();
    depthSlopeAlongPath = near ? depthGradient[0] : 0;
    if (near) {
      depthGradient[0] = 0;
    }
    weight = Scalars.smoothStep(Vectors.norm(depthGradient), IGNORED_BELOW, FULL_ABOVE);
    Vectors.scale(depthGradient, weight);
    shiftedDepth = near ? weight * depth.value() + depthShift : Double.NEGATIVE_INFINITY;
  }

  private double[] residual(double[] x, double share) {
    double[] expected = shifted.clone();
    for (int i = 1; i < expected.length; i++) {
      expected[i] += share * constraint.slopes[i] * x[i];
    }
    return expected;
  }

  /** The shifted depth after a share of the step, where that is positive. */
  private double depthExcess(double[] x, double share) {
    return Math.max(0, shiftedDepth(x, share));
  }

  private double shiftedDepth(double[] x, double share) {
    return shiftedDepth + share * Vectors.dot(depthGradient, x);
  }

  /** The shifted residual's excess over the ellipsoid after a share of the step. */
  private double[] residualExcess(double[] x, double share) {
    return constraint.excess(residual(x, share));
  }

  /** The next multiplier of the ellipsoid, over the penalty. */
  double[] nextShift(double[] x, double share) {
    return AugmentedLagrangian.updateForSet(residualExcess(x, share), mostShift);
  }

  /** The next multiplier of the boundary, over the penalty. */
  double nextDepthShift(double[] x, double share) {
    return AugmentedLagrangian.updateForInequality(shiftedDepth(x, share), mostShift);
  }

  /** The active set after a step, with one bit for each inequality. */
  int active(double[] x) {
    return (constraint.isOutside(residual(x, 1)) ? 1 : 0) | (depthExcess(x, 1) > 0 ? 2 : 0);
  }

  /** How much an update would still change the shifts. It is zero at a solution. */
  double violation() {
    return Math.max(
        Vectors.distance(nextShift(shift, 0), shift),
        Math.abs(nextDepthShift(shift, 0) - depthShift));
  }

  /** The term's value after a share of the step, to first order in the constraints. */
  double expected(double[] x, double share) {
    return half(residualExcess(x, share), depthExcess(x, share));
  }

  /** The term's value as measured after the node slid some way along the path. */
  double measured(double[] residual, Depth depth, double slid) {
    double shiftedNow = weight * (depth.value() - slid * depthSlopeAlongPath) + depthShift;
    return half(
        constraint.excess(Vectors.plus(residual, 1, shift)),
        weight == 0 ? 0 : Math.max(0, shiftedNow));
  }

  private static double half(double[] excess, double depth) {
    return (Vectors.dot(excess, excess) + depth * depth) / 2;
  }

  /** Adds the term's Newton equation about x, times the penalty, to a block and its right side. */
  void addTo(double[][] block, double[] right, double[] x, double penalty) {
    double[] residual = residual(x, 1);
    if (constraint.isOutside(residual)) {
      double[] excess = constraint.excess(residual);
      double[][] derivative = constraint.excessDerivative(residual);
      for (int i = 0; i < x.length; i++) {
        right[i] -= penalty * constraint.slopes[i] * excess[i];
        for (int j = 0; j < x.length; j++) {
          double curvature =
              penalty * constraint.slopes[i] * derivative[i][j] * constraint.slopes[j];
          block[i][j] += curvature;
          right[i] += curvature * x[j];
        }
      }
    }
    if (depthExcess(x, 1) > 0) {
      for (int i = 0; i < x.length; i++) {
        right[i] -= penalty * shiftedDepth * depthGradient[i];
        Vectors.add(block[i], penalty * depthGradient[i], depthGradient);
      }
    }
  }
}
