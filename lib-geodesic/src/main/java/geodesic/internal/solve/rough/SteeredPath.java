package geodesic.internal.solve.rough;

import geodesic.internal.network.Floats;
import geodesic.internal.solve.lagrangian.AugmentedLagrangian;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The {@linkplain AugmentedLagrangian method of multipliers} for one path on rough data. It
 * minimises the paper's discrete path energy (3) under two inequalities at each inner node z:
 *
 * <ul>
 *   <li>|zeta(z)| &lt;= level, in place of the paper's zeta(z) = 0 (8); see {@link Limits}. Only
 *       the part of zeta across the path counts, since a path has to pass from one dense place to
 *       the next.
 *   <li>|z - c| &lt;= r, the {@link Corridor} in which the network is trusted.
 * </ul>
 *
 * <p>Each node has a multiplier lambda for its constraint on zeta. A step holds the projection
 * Pi(z) = z - zeta(z) fixed, and minimises the Lagrangian E(z) + sum of lambda / 2 |z - Pi|^2, as
 * in the paper's (10). The multipliers then take the {@linkplain
 * AugmentedLagrangian#updateExponentially exponential update} in place of (11).
 *
 * <p>The multipliers are in units in which a segment has a stiffness of 1.
 */
final class SteeredPath {
  /**
   * The first multiplier, in units of the squared ratio of a segment's length to the wanted level.
   */
  private static final float FIRST = 0.2f;

  /** The least multiplier of a node that exceeds its level, in the same units. */
  private static final float LEAST = 0.03f;

  /** The greatest multiplier. At this value a node lies almost exactly on its projection. */
  private static final float GREATEST = 50;

  /**
   * Over-relaxation. A node's projection moves along with it, so a node that exceeds its level aims
   * past the projection by this share of the excess.
   */
  private static final float OVERSHOOT = 0.75f;

  /** The most times that a step is solved again to find the multipliers of the corridor. */
  private static final int CORRIDOR_UPDATES = 3;

  /**
   * About the stiffness that the rest of the path adds to a node's, when several nodes bend
   * together.
   */
  private static final float BENDING = 0.3f;

  /** A path that needs more steps than this is oscillating, so its later steps are damped. */
  private static final int UNDAMPED_STEPS = 8;

  /**
   * From this share of its corridor's radius on, a node counts as held back by the corridor's wall.
   */
  private static final float AT_WALL = 0.8f;

  /**
   * The weight with which the first, smoothed path is pulled towards its route. Only the route's
   * widest bends remain.
   */
  private static final float ROUTE_WEIGHT = 0.03f;

  final int segments;

  final EvenNodes line;

  /** Shorthands for the two arrays of {@link #line}. */
  final float[][] nodes;

  final float[][] moved;

  /** The part of zeta across the path, at each inner node. */
  final float[][] residuals;

  private final Limits limits;
  private final Corridor route;
  private final float[] routeLevels;

  /**
   * The bound that each node is judged by: its level, or a higher one if the corridor holds it
   * back.
   */
  private final float[] bounds;

  private final float[] multipliers;
  private final float[] corridorMultipliers;
  private final float[] residualLengths;
  private final float[] pivots;
  private Corridor corridor;
  private float[] levels;
  private float violation;
  private boolean isFeasible;

  private double change = Double.POSITIVE_INFINITY;
  private int steps;

  /** Starts from a route. */
  SteeredPath(Corridor route, Limits limits) {
    this.route = route;
    this.limits = limits;
    corridor = route;
    segments = route.segments();
    line = new EvenNodes(route.centres());
    nodes = line.nodes;
    moved = line.moved;
    residuals = Floats.zeros(segments, nodes[0].length);
    routeLevels = new float[segments + 1];
    levels = routeLevels;
    bounds = new float[segments + 1];
    multipliers = new float[segments];
    corridorMultipliers = new float[segments];
    residualLengths = new float[segments];
    pivots = new float[segments];
    if (limits.width() > 0) {
      pullTaut();
    }
  }

  /**
   * Smooths the route's zigzag before the network is first evaluated. From the route itself, a path
   * would settle on the ridge next to each sample that it happens to visit, and stay longer than
   * necessary.
   */
  private void pullTaut() {
    Arrays.fill(multipliers, ROUTE_WEIGHT);
    for (int k = 1; k < segments; k++) {
      System.arraycopy(nodes[k], 0, residuals[k], 0, nodes[k].length);
    }
    withinCorridor(this::solveTridiagonal);
    line.respace();
    steps = 0;
  }

  /**
   * Adds the inner nodes to a batch for the network, starting at an index. Returns the next free
   * index.
   */
  int ask(float[][] points, float[] sigmas, float[][] answers, int first) {
    System.arraycopy(nodes, 1, points, first, segments - 1);
    System.arraycopy(corridor.sigmas(), 1, sigmas, first, segments - 1);
    System.arraycopy(residuals, 1, answers, first, segments - 1);
    return first + segments - 1;
  }

  /** Takes the network's answer: measures the constraint, and updates the multipliers. */
  void measure() {
    float span = steps == 0 ? Floats.distance(nodes[0], nodes[segments]) : 0;
    float chord = line.length() / segments;
    violation = 0;
    isFeasible = true;
    for (int k = 1; k < segments; k++) {
      float residual = keepAcross(residuals[k], nodes[k - 1], nodes[k + 1], moved[k]);
      float sigma = corridor.sigmas()[k];
      residualLengths[k] = residual;
      if (steps == 0) {
        levels[k] = limits.level(route, k, residual, span * Math.min(k, segments - k) / segments);
      }
      float ratio = chord / (limits.wanted() * sigma);
      float updated =
          steps == 0
              ? FIRST * ratio * ratio
              : AugmentedLagrangian.updateExponentially(multipliers[k], residual, levels[k]);
      float least = residual > levels[k] ? LEAST * ratio * ratio : 0;
      multipliers[k] = Math.min(GREATEST, Math.max(least, updated));
      bounds[k] = isHeldBack(k) ? limits.levelAtWall(corridor, k) : levels[k];
      violation = Math.max(violation, residual - bounds[k]);
      isFeasible &= residual - bounds[k] <= Limits.TOLERANCE * sigma;
    }
    // The ends have no constraint, but they need values for interpolation near them.
    levels[0] = levels[1];
    levels[segments] = levels[segments - 1];
    bounds[0] = limits.levelAtWall(corridor, 0);
    bounds[segments] = limits.levelAtWall(corridor, segments);
  }

  private boolean isHeldBack(int k) {
    return Floats.distance(nodes[k], corridor.centres()[k]) >= AT_WALL * corridor.radii()[k];
  }

  /**
   * Removes from a vector its part along the line through two points, and returns the length of
   * what is left.
   */
  static float keepAcross(float[] vector, float[] before, float[] after, float[] scratch) {
    Floats.combine(scratch, 1, after, -1, before);
    float square = Floats.dot(scratch, scratch);
    if (square > 0) {
      Floats.combine(vector, 1, vector, -Floats.dot(vector, scratch) / square, scratch);
    }
    return (float) Math.sqrt(Floats.dot(vector, vector));
  }

  /** The multiplier of a node's constraint on zeta. */
  float multiplier(int k) {
    return multipliers[k];
  }

  /** The multiplier of a node's corridor. */
  float corridorMultiplier(int k) {
    return corridorMultipliers[k];
  }

  /** The corridor at the nodes. */
  Corridor corridor() {
    return corridor;
  }

  /** A node is pulled towards its position less this multiple of its residual. */
  float aim(int k) {
    return residualLengths[k] > levels[k]
        ? 1 + OVERSHOOT * (1 - levels[k] / residualLengths[k])
        : 1;
  }

  /** Takes a step under the Euclidean metric, where the Lagrangian has a tridiagonal Hessian. */
  void step() {
    for (int k = 1; k < segments; k++) {
      // The residual's array is reused for the point that the node is pulled towards.
      Floats.combine(residuals[k], 1, nodes[k], -aim(k), residuals[k]);
    }
    withinCorridor(this::solveTridiagonal);
    double before = line.length();
    line.respace();
    change = before > 0 ? Math.abs(1 - line.length() / before) : 0;
  }

  /** The Thomas algorithm, for all coordinates at once. */
  private void solveTridiagonal() {
    for (int k = 1; k < segments; k++) {
      float pivot = 1 / (2 + multipliers[k] + corridorMultipliers[k] - pivots[k - 1]);
      pivots[k] = pivot;
      Floats.combine(
          moved[k],
          pivot * multipliers[k],
          residuals[k],
          pivot * corridorMultipliers[k],
          corridor.centres()[k],
          pivot,
          moved[k - 1]);
    }
    for (int k = segments - 1; k > 0; k--) {
      Floats.combine(moved[k], 1, moved[k], pivots[k], moved[k + 1]);
    }
  }

  /**
   * Takes one step. It runs a minimisation that writes {@link #moved}, and repeats that with
   * updated multipliers of the corridor while the corridor is active. Nodes that then still lie
   * outside are projected onto its wall.
   */
  void withinCorridor(Runnable minimisation) {
    boolean binds = true;
    for (int update = 1; binds && update <= CORRIDOR_UPDATES; update++) {
      minimisation.run();
      binds = false;
      for (int k = 1; k < segments; k++) {
        float[] centre = corridor.centres()[k];
        float share = Floats.distance(moved[k], centre) / corridor.radii()[k];
        binds |= share > 1 || corridorMultipliers[k] > 0;
        // A node's distance from the centre is about inversely proportional to its total stiffness.
        // This picks the multiplier that would put it on the wall.
        float others = multipliers[k] + BENDING;
        corridorMultipliers[k] = Math.max(0, (corridorMultipliers[k] + others) * share - others);
        if (share > 1) {
          Floats.combine(moved[k], 1 / share, moved[k], 1 - 1 / share, centre);
        }
      }
    }
    steps++;
    if (steps > UNDAMPED_STEPS) {
      float taken = (float) UNDAMPED_STEPS / steps;
      for (int k = 1; k < segments; k++) {
        Floats.combine(moved[k], taken, moved[k], 1 - taken, nodes[k]);
      }
    }
  }

  /**
   * Gives each node the corridor and the level at its share of the path's Euclidean length, after
   * the nodes have been spaced by another metric.
   */
  void alignCorridor() {
    float[] places = line.places();
    corridor = route.at(places);
    levels = Corridor.interpolate(routeLevels, places);
  }

  /** Whether every node met its constraint when it was last measured. */
  boolean isFeasible() {
    return isFeasible;
  }

  /** Whether the network gave a number at every node. */
  boolean isFinite() {
    return Float.isFinite(violation);
  }

  /** The share by which the last Euclidean step changed the length. */
  double change() {
    return change;
  }

  int steps() {
    return steps;
  }

  /** The path as it was last measured. It shares the nodes. */
  RelaxedPath result(@Nullable String fault) {
    return new RelaxedPath(nodes, corridor.sigmas(), bounds, violation, steps, fault);
  }
}
