package geodesic.solver;

import geodesic.internal.geometry.Vectors;
import geodesic.solver.Springs.Tension;

/**
 * The paper's augmented Lagrangian about one path, with its tubes, multipliers and penalty held
 * fixed. It gives the Gauss-Newton step, the next multipliers, and the merit of a trial path.
 *
 * <p>The normal directions carry a much higher penalty than the ellipsoids. They then part from the
 * rest: each node's normal step stands alone, and the other steps solve a block tridiagonal system
 * whose blocks are as small as the manifold's dimension, however many coordinates a point has.
 */
final class Lagrangian {
  private static final double NORMAL_FACTOR = 100;
  private static final int ACTIVE_SET_ROUNDS = 4;

  private final Tube[] tubes;
  private final double penalty;
  private final BlockTridiagonal hessian;

  // For each inner node, in its tube's basis: the energy's gradient, and the residual shifted by
  // multiplier / penalty.
  private final double[][] gradient;
  private final double[][] shifted;
  private final double[][] shifts;

  private final double[][] normalSteps;
  private final double[][] normalMultipliers;
  private final double[][] steps;
  private double normalViolation;
  private double edgeViolation;
  private double merit;
  private boolean touchesEdge;

  /**
   * Linearises about a path.
   *
   * @param residuals for each inner node, what the constraint applies to
   */
  Lagrangian(
      Node[] nodes,
      double[][] residuals,
      Tension tension,
      BlockTridiagonal hessian,
      double[][] multipliers,
      double penalty) {
    int count = residuals.length;
    this.penalty = penalty;
    this.hessian = hessian;
    tubes = new Tube[count];
    gradient = new double[count][];
    shifted = new double[count][];
    shifts = new double[count][];
    normalSteps = new double[count][];
    normalMultipliers = new double[count][];
    merit = tension.energy();
    for (int k = 0; k < count; k++) {
      tubes[k] = nodes[k + 1].tube;
      split(k, residuals[k], tension.gradient()[k], multipliers[k]);
    }
    steps = solve();
  }

  private void split(int k, double[] residual, double[] force, double[] multiplier) {
    Tube tube = tubes[k];
    double[] coordinates = Vectors.coordinates(tube.basis, residual);
    double[] normal = tube.normalPart(residual, coordinates);
    gradient[k] = Vectors.coordinates(tube.basis, force);
    shifts[k] = Vectors.coordinates(tube.basis, multiplier);

    // The step minimises the Lagrangian across the manifold, where the residual's slope is 1.
    double normalPenalty = NORMAL_FACTOR * penalty;
    double[] pull = Vectors.plus(tube.normalPart(multiplier, shifts[k]), normalPenalty, normal);
    normalSteps[k] = Vectors.plus(tube.normalPart(force, gradient[k]), 1, pull);
    Vectors.scale(normalSteps[k], -1 / (normalPenalty + hessian.diagonal()[k][0][0]));
    normalMultipliers[k] = Vectors.plus(pull, normalPenalty, normalSteps[k]);
    normalViolation = Math.max(normalViolation, Vectors.norm(normal));

    Vectors.scale(shifts[k], 1 / penalty);
    shifts[k][0] = 0;
    shifted[k] = Vectors.plus(coordinates, 1, shifts[k]);
    double[] excess = tube.excess(shifted[k]);
    // Zero when the node is within its ellipsoid, and on it wherever the multiplier presses.
    edgeViolation = Math.max(edgeViolation, Vectors.distance(excess, shifts[k]));
    merit += penalty / 2 * Vectors.dot(excess, excess) - Vectors.dot(force, normal);
  }

  /** Newton's method on the linearised problem, in which nodes meet and leave their ellipsoids. */
  private double[][] solve() {
    double[][] x = new double[tubes.length][];
    for (int k = 0; k < x.length; k++) {
      x[k] = new double[gradient[k].length];
    }
    for (int round = 0; round < ACTIVE_SET_ROUNDS; round++) {
      double[][][] diagonal = hessian.diagonal().clone();
      double[][] right = new double[x.length][];
      boolean[] outside = new boolean[x.length];
      for (int k = 0; k < x.length; k++) {
        right[k] = gradient[k].clone();
        Vectors.scale(right[k], -1);
        double[] expected = expected(k, x[k], 1);
        outside[k] = tubes[k].isOutside(expected);
        if (outside[k]) {
          touchesEdge = true;
          diagonal[k] = withPenalty(k, expected, x[k], right[k]);
        }
      }
      x = new BlockTridiagonal(diagonal, hessian.upper()).solve(right);
      boolean same = true;
      for (int k = 0; same && k < x.length; k++) {
        same = outside[k] == tubes[k].isOutside(expected(k, x[k], 1));
      }
      if (same) {
        break;
      }
    }
    return x;
  }

  /** Returns node k's block with the penalty's curvature, and adds the penalty's force to right. */
  private double[][] withPenalty(int k, double[] expected, double[] x, double[] right) {
    double[] slopes = tubes[k].slopes;
    double[] excess = tubes[k].excess(expected);
    double[][] block = tubes[k].excessDerivative(expected);
    for (int i = 0; i < block.length; i++) {
      for (int j = 0; j < block.length; j++) {
        block[i][j] *= penalty * slopes[i] * slopes[j];
      }
      right[i] += Vectors.dot(block[i], x) - penalty * slopes[i] * excess[i];
      Vectors.add(block[i], 1, hessian.diagonal()[k][i]);
    }
    return block;
  }

  /** Node k's shifted residual after a share of a step, to first order. */
  private double[] expected(int k, double[] x, double share) {
    double[] expected = shifted[k].clone();
    for (int i = 1; i < expected.length; i++) {
      expected[i] += share * tubes[k].slopes[i] * x[i];
    }
    return expected;
  }

  /** The greatest residual across the manifold. */
  double normalViolation() {
    return normalViolation;
  }

  /** The greatest distance of a node from where its ellipsoid and multiplier want it. */
  double edgeViolation() {
    return edgeViolation;
  }

  /** Whether the step runs against the data's edge. */
  boolean touchesEdge() {
    return touchesEdge;
  }

  /** Each inner node's step along the manifold. */
  double[][] tangentSteps() {
    double[][] moves = Vectors.zeros(steps.length, normalSteps[0].length);
    for (int k = 0; k < steps.length; k++) {
      Vectors.addRows(moves[k], 1, steps[k], tubes[k].basis);
    }
    return moves;
  }

  /** Each inner node's step across the manifold. */
  double[][] normalSteps() {
    return normalSteps;
  }

  /** By how much a share of the step should lower the merit. */
  double expectedGain(double share) {
    double change = share * share / 2 * hessian.quadraticForm(steps);
    for (int k = 0; k < steps.length; k++) {
      change += share * Vectors.dot(gradient[k], steps[k]);
      if (touchesEdge) {
        change += penalty(k, expected(k, steps[k], share)) - penalty(k, shifted[k]);
      }
    }
    return -change;
  }

  private double penalty(int k, double[] coordinates) {
    double[] excess = tubes[k].excess(coordinates);
    return penalty / 2 * Vectors.dot(excess, excess);
  }

  /**
   * By how much a trial path, at a share of the step, lowered the merit.
   *
   * <p>The merit is the Lagrangian with its normal part minimised out: the energy that the path
   * would have back on the manifold. A step is thus not blamed for leaving a curved manifold by its
   * square, nor for what sliding along the path does to the residual.
   */
  double actualGain(double[][] residuals, Tension tension, double share) {
    double trial = tension.energy();
    for (int k = 0; k < steps.length; k++) {
      double[] residual = Vectors.plus(residuals[k], -share * steps[k][0], tubes[k].drift);
      double[] coordinates = Vectors.coordinates(tubes[k].basis, residual);
      trial -= Vectors.dot(tension.gradient()[k], tubes[k].normalPart(residual, coordinates));
      Vectors.add(coordinates, 1, shifts[k]);
      trial += penalty(k, coordinates);
    }
    return merit - trial;
  }

  /** The paper's update, multiplier + penalty * constraint, after a share of the step. */
  double[][] nextMultipliers(double share) {
    double[][] next = normalMultipliers.clone();
    for (int k = 0; touchesEdge && k < next.length; k++) {
      next[k] = next[k].clone();
      Vectors.addRows(
          next[k], penalty, tubes[k].excess(expected(k, steps[k], share)), tubes[k].basis);
    }
    return next;
  }
}
