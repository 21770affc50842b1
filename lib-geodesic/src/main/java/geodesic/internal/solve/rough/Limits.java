package geodesic.internal.solve.rough;

import geodesic.internal.model.Trust;
import geodesic.solver.Constraint;
import geodesic.solver.SolverOptions;

/**
 * The sizes of a path's two constraints, from the model's trust and the user's options. The paper
 * asks for zeta = 0 (8). On thick data that is a winding ridge, so the constraint is instead an
 * upper bound on the length of zeta, called its <i>level</i>.
 *
 * @param width the corridor's radius, in distances from a sample to its second neighbour
 * @param wanted the level in units of sigma, wherever a node is free to reach it
 * @param largest the level in units of sigma that holds everywhere
 */
public record Limits(float width, float wanted, float largest) {
  /** A node meets its constraint if it exceeds its level by at most so many sigma. */
  public static final float TOLERANCE = 0.25f;

  /**
   * The wanted level under a pull of 0. It falls geometrically to the next constant at a pull of 1.
   */
  private static final double LOOSEST = 2;

  private static final double TIGHTEST = 0.11;

  /**
   * Under a blurred network the pull narrows the corridor instead. The width falls by this factor
   * between a pull of 0 and of 1.
   */
  private static final double NARROWING = 16;

  /** Where a path need only stay within the data, its corridor is this many times as wide. */
  private static final double SUPPORT = 2;

  /**
   * The ends are real points, with a residual of their own. The level falls from there by this
   * share of the distance from the nearer end.
   */
  private static final float APPROACH = 0.5f;

  /**
   * The level is below the starting path's residual by at most this share of the corridor's radius.
   */
  private static final float DEPTH = 0.3f;

  /** The limits that a user's options ask for. */
  public static Limits of(Trust trust, SolverOptions options) {
    double width = trust.width();
    double wanted = LOOSEST;
    if (options.constraint() == Constraint.SUPPORT) {
      width *= SUPPORT;
      wanted = trust.usualResidual();
    } else if (trust.isBlurred()) {
      width *= Math.pow(NARROWING, 0.5 - options.pull());
    } else {
      wanted *= Math.pow(TIGHTEST / LOOSEST, options.pull());
    }
    return new Limits((float) width, (float) wanted, (float) trust.largestResidual());
  }

  /** These limits with a corridor that is at most so wide. */
  public Limits atMost(float widest) {
    return new Limits(Math.min(width, widest), wanted, largest);
  }

  /**
   * The level of a node. It is higher than the wanted one only where the node could not get there:
   * near an end, and in a narrow corridor.
   *
   * @param atStart the length of zeta across the path before the network has moved it
   * @param way about how far the node is from the nearer end
   */
  float level(Corridor corridor, int node, float atStart, float way) {
    float reachable = atStart - Math.min(APPROACH * way, DEPTH * corridor.radii()[node]);
    float most = levelAtWall(corridor, node);
    // A residual that is not a number fails this comparison, and so gets the largest level.
    return reachable < most
        ? Math.min(most, Math.max(wanted * corridor.sigmas()[node], reachable))
        : most;
  }

  /**
   * The level of a node that its corridor holds back, which is the residual of the outermost real
   * points.
   */
  float levelAtWall(Corridor corridor, int node) {
    return largest * corridor.sigmas()[node] + corridor.offsets()[node];
  }
}
