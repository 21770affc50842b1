package geodesic.internal.solve.legacy;

import geodesic.internal.network.Floats;
import geodesic.internal.solve.rough.Corridor;
import geodesic.internal.solve.rough.RelaxedPath;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One path of a model of format 2. It minimises the paper's discrete path energy (3) under two
 * inequalities at each inner node z:
 *
 * <ul>
 *   <li>|z - c| &lt;= r, the {@link Corridor} about the route, and
 *   <li>|zeta(z)| &lt;= level, in place of the paper's zeta(z) = 0 (8), which has no solution near
 *       most samples of thick data. Only the part of zeta across the path counts, since a path has
 *       to pass from one dense place to the next.
 * </ul>
 *
 * <p>Between two evaluations of the network, Pi(z) = z - zeta(z) is held fixed, so both constraints
 * are balls. The alternating direction method of multipliers (ADMM) then applies. The nodes are
 * split into a free copy x and a feasible copy z, and the Lagrangian E(x) - Lambda : (x - z) + mu /
 * 2 |x - z|^2 is minimised for x and for z in turn. The multipliers then take the paper's update
 * (11), with a fixed mu. Nothing is allocated after the constructor.
 */
final class CorridorPath {
  /** The penalty mu, in units in which a segment has a stiffness of 1. */
  private static final float PENALTY = 0.5f;

  /** Updates of the multipliers between two evaluations of the network. */
  private static final int UPDATES = 10;

  /** The least level, in sigma. Below it the network's own error would steer the path. */
  private static final float LEAST_LEVEL = 0.5f;

  /** A node moves towards the ridge by at most this share of its way from the nearer end. */
  private static final float APPROACH = 0.25f;

  /** It also moves by at most this share of the corridor's radius, to leave room for the rest. */
  private static final float DEPTH = 0.5f;

  private final Corridor corridor;
  private final int segments;
  private final float[][] nodes;
  private final float[][] free;

  /** The scaled multipliers of ADMM, which are -Lambda / mu. */
  private final float[][] multipliers;

  private final float[][] projections;
  private final float[] levels;

  /** The distance between the centres of a node's two balls. */
  private final float[] offsets;

  /** The inverse pivots of the tridiagonal system for the free copy. */
  private final float[] pivots;

  private final float[] scratch;
  private double energy;
  private double change = Double.POSITIVE_INFINITY;
  private float violation;
  private boolean isOnData = true;
  private int iterations;

  /** Starts on the route itself. */
  CorridorPath(Corridor corridor) {
    this.corridor = corridor;
    segments = corridor.segments();
    int dimension = corridor.centres()[0].length;
    nodes = Arrays.stream(corridor.centres()).map(float[]::clone).toArray(float[][]::new);
    free = Floats.zeros(segments + 1, dimension);
    free[0] = nodes[0];
    free[segments] = nodes[segments];
    multipliers = Floats.zeros(segments, dimension);
    projections = Floats.zeros(segments, dimension);
    levels = new float[segments];
    offsets = new float[segments];
    pivots = new float[segments];
    for (int k = 1; k < segments; k++) {
      pivots[k] = 1 / (2 + PENALTY - pivots[k - 1]);
    }
    scratch = new float[dimension];
  }

  /**
   * Adds the inner nodes to a batch for the network, starting at an index. Returns the next free
   * index.
   */
  int ask(float[][] points, float[] sigmas, float[][] residuals, int first) {
    System.arraycopy(nodes, 1, points, first, segments - 1);
    System.arraycopy(corridor.sigmas(), 1, sigmas, first, segments - 1);
    System.arraycopy(projections, 1, residuals, first, segments - 1);
    return first + segments - 1;
  }

  /**
   * Takes the network's first answer, and sets each node's level. That is the route's residual
   * there, less the step towards the ridge if the path is to follow the ridge.
   */
  void begin(boolean followsRidge) {
    for (int k = 1; k < segments; k++) {
      float residual = project(k);
      float way = corridor.length() * Math.min(k, segments - k) / segments;
      float step = followsRidge ? Math.min(APPROACH * way, DEPTH * corridor.radii()[k]) : 0;
      float sigma = corridor.sigmas()[k];
      float least = Math.min(1, way / sigma) * LEAST_LEVEL * sigma;
      levels[k] = Math.max(residual - step, least);
    }
    energy = energy();
  }

  /** Takes a later answer of the network, and measures how far the nodes miss their levels. */
  void measure() {
    violation = 0;
    isOnData = true;
    for (int k = 1; k < segments; k++) {
      float excess = project(k) - levels[k];
      violation = Math.max(violation, excess);
      isOnData &= excess <= 2 * corridor.radii()[k];
    }
  }

  /** Turns a node's residual into its projection, and returns its length across the path. */
  private float project(int k) {
    float[] residual = projections[k];
    Floats.combine(scratch, 1, nodes[k + 1], -1, nodes[k - 1]);
    float square = Floats.dot(scratch, scratch);
    float along = square > 0 ? Floats.dot(residual, scratch) / square : 0;
    Floats.combine(projections[k], 1, nodes[k], -1, residual, along, scratch);
    offsets[k] = Floats.distance(projections[k], corridor.centres()[k]);
    return Floats.distance(projections[k], nodes[k]);
  }

  /** Lowers the Lagrangian (10) and updates the multipliers (11), with the projections held. */
  void improve() {
    for (int update = 0; update < UPDATES; update++) {
      for (int k = 1; k < segments; k++) {
        float weight = PENALTY * pivots[k];
        Floats.combine(free[k], weight, nodes[k], -weight, multipliers[k], pivots[k], free[k - 1]);
      }
      for (int k = segments - 1; k > 0; k--) {
        Floats.combine(free[k], 1, free[k], pivots[k], free[k + 1]);
        Floats.combine(multipliers[k], 1, multipliers[k], 1, free[k]);
        nearestFeasible(k, multipliers[k]);
        Floats.combine(multipliers[k], 1, multipliers[k], -1, nodes[k]);
      }
    }
    double before = energy;
    energy = energy();
    change = before > 0 ? Math.abs(1 - energy / before) : 0;
    iterations++;
  }

  /** Moves a node to the projection of a point onto the intersection of the node's two balls. */
  private void nearestFeasible(int k, float[] point) {
    float[] centre = corridor.centres()[k];
    TwoBalls.nearest(
        point, centre, corridor.radii()[k], projections[k], levels[k], offsets[k], nodes[k]);
  }

  private double energy() {
    double sum = 0;
    for (int k = 1; k <= segments; k++) {
      sum += Floats.squaredDistance(nodes[k - 1], nodes[k]);
    }
    return sum;
  }

  int innerNodes() {
    return segments - 1;
  }

  RelaxedPath result(@Nullable String fault) {
    return new RelaxedPath(nodes, corridor.sigmas(), levels, violation, iterations, fault);
  }

  /** The share by which the last iteration changed the energy. */
  double change() {
    return change;
  }

  /** Whether no node missed its level by more than the corridor is wide. */
  boolean isOnData() {
    return isOnData;
  }

  int iterations() {
    return iterations;
  }
}
