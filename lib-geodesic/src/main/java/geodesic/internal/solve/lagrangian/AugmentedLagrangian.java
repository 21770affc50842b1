package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;

/**
 * The paper's augmented Lagrangian method: the function (9), and the updates (11) of its
 * multipliers and its penalty. The solvers take these from here, and differ in how they minimise
 * (10).
 *
 * <pre>
 * L(z) = E(z) + lambda : zeta(z) + mu / 2 |zeta(z)|^2     (9)
 * z      &lt;- the minimum of L                              (10)
 * lambda &lt;- lambda + mu zeta(z),  mu &lt;- alpha mu          (11)
 * </pre>
 *
 * <p>Here lambda is minus the paper's Lambda, so that an inequality's multiplier is positive.
 *
 * <ul>
 *   <li>{@code PaperSolver} is Algorithm 1. It minimises by L-BFGS, and then either takes the
 *       {@link #update} or raises the {@link Penalty}.
 *   <li>{@link LagrangianIteration} serves clean data. It takes one {@link GaussNewtonStep} between
 *       updates, and adds inequalities at the data's edge.
 *   <li>{@code SteeredPath} serves rough data, where all constraints are inequalities. It takes one
 *       step between {@linkplain #updateExponentially exponential updates}, which need no penalty.
 *       {@code MetricDescent} takes those steps under a decoder.
 *   <li>{@code PenaltyMethod} serves a distance function. It has only the penalty.
 * </ul>
 */
public final class AugmentedLagrangian {
  /** The paper's factor for the penalty. */
  public static final double ALPHA = 2;

  /** One exponential update changes a multiplier by at most this factor. */
  private static final float FASTEST = 2;

  private AugmentedLagrangian() {}

  /**
   * The penalty mu, which is raised while the multipliers alone do not bring the violation down.
   *
   * @param alpha the factor by which it rises
   * @param highest the paper's mu_max
   */
  public record Penalty(double mu, double alpha, double highest) {
    /** The penalty of (11). It rises no further once it is exhausted. */
    public Penalty raised() {
      return isExhausted() ? this : new Penalty(alpha * mu, alpha, highest);
    }

    /** Whether it has passed the highest value, so that a solver stops enforcing the constraint. */
    public boolean isExhausted() {
      return mu > highest;
    }
  }

  /** What one node's constraint adds to the energy in (9). */
  public static double constraintTerm(double[] lambda, double mu, double[] zeta) {
    return mu / 2 * Vectors.dot(zeta, zeta) + Vectors.dot(lambda, zeta);
  }

  /** The update (11) of an equality's multiplier, in place. */
  public static void update(double[] lambda, double mu, double[] zeta) {
    Vectors.add(lambda, mu, zeta);
  }

  /**
   * The update (11) for an inequality g &lt;= 0, which keeps the multiplier positive and bounded.
   *
   * @param shifted g + lambda / mu
   * @return the next lambda / mu
   */
  static double updateForInequality(double shifted, double most) {
    return Math.min(most, Math.max(0, shifted));
  }

  /**
   * The same for a constraint that zeta lies in a convex set.
   *
   * @param excess zeta + lambda / mu, less its nearest point in the set. It is overwritten.
   * @return the next lambda / mu
   */
  static double[] updateForSet(double[] excess, double most) {
    Vectors.scale(excess, Math.min(1, most / Vectors.norm(excess)));
    return excess;
  }

  /**
   * The update for an inequality |zeta| &lt;= level in the exponential method of multipliers
   * (Bertsekas, Constrained Optimization and Lagrange Multiplier Methods, chapter 5). It multiplies
   * where (11) adds, so the multiplier stays positive and no penalty has to be chosen.
   */
  public static float updateExponentially(float lambda, float zeta, float level) {
    return lambda * (float) Scalars.clamp(zeta / level, 1 / FASTEST, FASTEST);
  }
}
