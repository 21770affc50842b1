package geodesic.internal.operators;

import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Vectors;

/**
 * The BFGS method with a dense inverse Hessian and backtracking, for {@link PaperExponential}.
 *
 * <p>The paper minimises its functional (12) by BFGS, and that solver is there to give the paper's
 * results. {@link geodesic.internal.energy.Lbfgs} keeps ten secants and has another line search, so
 * it would take other steps and stop at other points. In a trial on two learned manifolds, that
 * changed the status of 11 of 40 shots.
 */
final class Bfgs {
  /** A node that takes more steps is reported as not found. */
  private static final int MOST_STEPS = 200;

  /**
   * After so many halvings a step has a billionth of its length, and any gain is lost in rounding.
   */
  private static final int MOST_HALVINGS = 30;

  /** The gradient's norm at which a minimum is reached, as SciPy's BFGS has it by default. */
  private static final double FLAT = 1e-5;

  /**
   * The usual constant of the Armijo condition: the share of the predicted decrease that a step
   * must achieve.
   */
  private static final double ARMIJO = 1e-4;

  /** A function to minimise. */
  interface Differentiable {
    /** Returns the value, and writes the gradient. */
    double at(double[] point, double[] gradient);
  }

  private Bfgs() {}

  /**
   * Moves a point downhill until the gradient is flat, or rounding hides any further gain. Returns
   * whether that happened.
   *
   * @param longest the longest step
   */
  static boolean minimise(Differentiable objective, double[] point, double longest) {
    double[][] inverse = Matrices.identity(point.length);
    double[] gradient = new double[point.length];
    double value = objective.at(point, gradient);
    for (int count = 0; count < MOST_STEPS && Double.isFinite(value); count++) {
      if (Vectors.norm(gradient) <= FLAT) {
        return true;
      }
      double[] step = Vectors.coordinates(inverse, gradient);
      Vectors.scale(step, -Math.min(1, longest / Vectors.norm(step)));
      double[] next = new double[point.length];
      double found = objective.at(Vectors.plus(point, 1, step), next);
      for (int halvings = 0; !(found < value + ARMIJO * Vectors.dot(gradient, step)); halvings++) {
        if (halvings == MOST_HALVINGS) {
          return Double.isFinite(found);
        }
        Vectors.scale(step, 0.5);
        found = objective.at(Vectors.plus(point, 1, step), next);
      }
      update(inverse, step, Vectors.minus(next, gradient));
      Vectors.add(point, 1, step);
      gradient = next;
      value = found;
    }
    return false;
  }

  private static void update(double[][] inverse, double[] step, double[] change) {
    double curvature = Vectors.dot(step, change);
    if (curvature > 0) {
      double[] image = Vectors.coordinates(inverse, change);
      double weight = 1 + Vectors.dot(change, image) / curvature;
      for (int i = 0; i < step.length; i++) {
        Vectors.add(inverse[i], (weight * step[i] - image[i]) / curvature, step);
        Vectors.add(inverse[i], -step[i] / curvature, image);
      }
    }
  }
}
