package geodesic.internal.solve.lagrangian;

import geodesic.internal.graph.SupportBoundary.Depth;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;

/**
 * The two inequalities that hold one node within the data's edge, as terms of the augmented
 * Lagrangian: its residual lies in its tube's ellipsoid, and it lies outside the voids. Both are
 * linearised in the node's step x, which is given in the tube's basis. Everything is per unit of
 * penalty.
 */
final class InequalityTerms {
  private final LinearisedConstraint tube;

  // Each constraint's multiplier over the penalty, and its value shifted by that.
  private final double[] shift;
  private final double[] shifted;
  private final double depthShift;
  private final double shiftedDepth;
  private final double mostShift;

  /** From 1 to 0, as the way out of the wall turns into directions in which the node is held. */
  private final double grip;

  /** How the depth grows with x; empty when no void is near. */
  private final double[] inward;

  /** Neither inequality may push a node along the path, which would upset the spacing. */
  private final double inwardAlongPath;

  /**
   * @param mostShift the bound on the multipliers, over the penalty
   */
  InequalityTerms(
      LinearisedConstraint tube,
      double[] residual,
      double[] shift,
      Depth depth,
      double depthShift,
      double mostShift) {
    this.mostShift = mostShift;
    this.tube = tube;
    this.shift = shift;
    this.depthShift = depthShift;
    shift[0] = 0;
    shifted = Vectors.plus(residual, 1, shift);
    boolean near = depth.inward().length > 0;

    inward = near ? Vectors.coordinates(tube.basis, depth.inward()) : depth.inward();
    inwardAlongPath = near ? inward[0] : 0;
    if (near) {
      inward[0] = 0;
    }
    grip = Scalars.smoothStep(Vectors.norm(inward), 0.1, 0.6);
    Vectors.scale(inward, grip);
    shiftedDepth = near ? grip * depth.value() + depthShift : Double.NEGATIVE_INFINITY;
  }

  private double[] residual(double[] x, double share) {
    double[] expected = shifted.clone();
    for (int i = 1; i < expected.length; i++) {
      expected[i] += share * tube.slopes[i] * x[i];
    }
    return expected;
  }

  /** The shifted depth after a share of the step, where that is positive. */
  private double depthExcess(double[] x, double share) {
    return Math.max(0, shiftedDepth + share * Vectors.dot(inward, x));
  }

  /** The shifted residual's excess over the ellipsoid after a share of the step. */
  private double[] residualExcess(double[] x, double share) {
    return tube.excess(residual(x, share));
  }

  /** The next multiplier of the ellipsoid, over the penalty. */
  double[] nextShift(double[] x, double share) {
    double[] excess = residualExcess(x, share);
    Vectors.scale(excess, Math.min(1, mostShift / Vectors.norm(excess)));
    return excess;
  }

  /** The next multiplier of the walls, over the penalty. */
  double nextDepthShift(double[] x, double share) {
    return Math.min(mostShift, depthExcess(x, share));
  }

  /** One bit for each inequality that the step would press against. */
  int active(double[] x) {
    return (tube.isOutside(residual(x, 1)) ? 1 : 0) | (depthExcess(x, 1) > 0 ? 2 : 0);
  }

  /** How much the multipliers have still to change. Zero when the node is where they want it. */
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
    return half(
        tube.excess(Vectors.plus(residual, 1, shift)),
        grip == 0 ? 0 : Math.max(0, grip * (depth.value() - slid * inwardAlongPath) + depthShift));
  }

  private static double half(double[] excess, double depth) {
    return (Vectors.dot(excess, excess) + depth * depth) / 2;
  }

  /** Adds the term's Newton equation about x, times the penalty, to a block and its right side. */
  void addTo(double[][] block, double[] right, double[] x, double penalty) {
    double[] residual = residual(x, 1);
    if (tube.isOutside(residual)) {
      double[] excess = tube.excess(residual);
      double[][] derivative = tube.excessDerivative(residual);
      for (int i = 0; i < x.length; i++) {
        right[i] -= penalty * tube.slopes[i] * excess[i];
        for (int j = 0; j < x.length; j++) {
          double curvature = penalty * tube.slopes[i] * derivative[i][j] * tube.slopes[j];
          block[i][j] += curvature;
          right[i] += curvature * x[j];
        }
      }
    }
    if (depthExcess(x, 1) > 0) {
      for (int i = 0; i < x.length; i++) {
        right[i] -= penalty * shiftedDepth * inward[i];
        Vectors.add(block[i], penalty * inward[i], inward);
      }
    }
  }
}
