package geodesic.internal.shells;

import geodesic.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The discrete exponential map of shells. Each step solves the paper's equation (7), without a
 * constraint, for the next shape: it leaves with the momentum with which the last one arrived.
 */
public final class ShellExponential {
  /** A step is found when its momentum is off by less than this share. */
  private static final double TOLERANCE = 1e-5;

  /** If so many corrections do not find a step, it is too long and is halved. */
  private static final int MOST_TRIES = 40;

  /**
   * No edge turns by more than this angle in the first step, in radians. The guess for that step is
   * then good enough.
   */
  private static final double LONGEST_TURN = 0.5;

  /** How often the steps are halved where one is not found. */
  private static final int MOST_HALVINGS = 3;

  /** This bounds the cost of a shot with a huge velocity. */
  private static final int MOST_STEPS = 4096;

  /**
   * If the first step changes the edges by less than this share, rounding errors would dominate it,
   * and the shot is a straight line.
   */
  private static final double STRAIGHT = 1e-8;

  private final ShellSpace space;
  private final Shape start;
  private final StrainRate rate;
  private final ShellTangentSpace atStart;

  /** The map at a shape without {@linkplain ShellSpace#fault fault}. Threads may share it. */
  public ShellExponential(ShellSpace space, double[] positions) {
    this.space = space;
    start = space.shape(positions);
    rate = StrainRate.of(space.energy(), start);
    atStart = new ShellTangentSpace(space, start);
  }

  /**
   * The start and the shapes after it, at equal times. A rigid part of the velocity moves them
   * along.
   *
   * @return fewer than segments + 1 if a step was not found
   */
  public List<double[]> shoot(double[] velocity, int segments) {
    RigidMotion motion = RigidMotion.partOf(start.positions(), velocity);
    double[] deforming = Vectors.minus(velocity, motion.velocity(start.positions()));
    double turn = start.greatestChange(deforming);
    int each = (int) Math.max(1, Math.min(MOST_STEPS, Math.ceil(turn / LONGEST_TURN / segments)));
    List<double[]> best = List.of(start.positions().clone());
    for (int n = 0; n <= MOST_HALVINGS && best.size() <= segments; n++) {
      if (each > 1 && each * segments > MOST_STEPS) {
        break;
      }
      double[] step = Vectors.plus(new double[velocity.length], 1.0 / (each * segments), deforming);
      List<double[]> all = follow(rate.momentum(step), step, each * segments);
      List<double[]> nodes = new ArrayList<>();
      for (int k = 0; k * each < all.size(); k++) {
        nodes.add(motion.apply(all.get(k * each), (double) k / segments));
      }
      best = nodes.size() > best.size() ? nodes : best;
      each *= 2;
    }
    return best;
  }

  /** The velocity's length under the metric. */
  double length(double[] velocity) {
    return Vectors.norm(rate.times(velocity));
  }

  /** The velocity without a rigid part whose shot takes the same first step as a geodesic. */
  double[] logarithm(ShellGeodesic geodesic) {
    return geodesic.velocity(space, atStart);
  }

  /** The velocity whose shot takes a given first step. */
  double[] through(double[] second, int segments) {
    double[] near = RigidMotion.aligned(second, start.positions());
    double[] step = atStart.velocity(space.momentum(start, space.shape(near)));
    Vectors.add(step, 1, RigidMotion.fit(near, second).velocity(start.positions()));
    Vectors.scale(step, segments);
    return step;
  }

  private List<double[]> follow(double[] firstMomentum, double[] firstStep, int steps) {
    List<double[]> nodes = new ArrayList<>(List.of(start.positions()));
    Blending.LocatedShape here = new Blending.LocatedShape(start, atStart);
    double[] momentum = firstMomentum;
    double[] guess = Vectors.plus(start.positions(), 1, firstStep);
    double precision = TOLERANCE * length(firstStep);
    boolean isStraight = start.greatestChange(firstStep) < STRAIGHT;
    for (int k = 1; k <= steps; k++) {
      if (isStraight) {
        nodes.add(Vectors.plus(start.positions(), k, firstStep));
        continue;
      }
      Blending.LocatedShape next = next(here, momentum, guess, precision);
      if (next == null) {
        break;
      }
      nodes.add(RigidMotion.aligned(next.shape().positions(), nodes.get(k - 1)));
      Shape arrived = space.shape(nodes.get(k));
      momentum = space.momentum(arrived, here.shape());
      Vectors.scale(momentum, -1);
      here = new Blending.LocatedShape(arrived, next.tangents().near(arrived));
      guess = Vectors.between(nodes.get(k - 1), nodes.get(k), 2);
      if (k > 1) {
        // Extrapolates along the parabola through the last three nodes.
        Vectors.add(guess, 1, Vectors.minus(nodes.get(k), nodes.get(k - 1)));
        Vectors.add(guess, -1, Vectors.minus(nodes.get(k - 1), nodes.get(k - 2)));
      }
    }
    return nodes;
  }

  /**
   * Finds the next shape by a fixed-point iteration, which adds the missing momentum, as strain
   * rates, to the guess. Anderson acceleration makes up for the angle between the two tangent
   * spaces. Returns null if it does not converge.
   */
  private Blending.@Nullable LocatedShape next(
      Blending.LocatedShape here, double[] momentum, double[] guess, double precision) {
    List<double[]> moves = new ArrayList<>();
    List<double[]> effects = new ArrayList<>();
    ShellTangentSpace tangents = here.tangents();
    double[] positions = guess;
    double[] lastPositions = guess;
    double[] lastError = {};
    for (int n = 0; n < MOST_TRIES; n++) {
      Shape shape = space.shape(positions);
      double[] error =
          here.tangents().rates(Vectors.minus(momentum, space.momentum(here.shape(), shape)));
      if (!Vectors.isFinite(error)) {
        return null;
      }
      if (Vectors.norm(error) <= precision) {
        return new Blending.LocatedShape(shape, tangents);
      }
      ShellTangentSpace renewed = tangents.near(shape);
      if (renewed != tangents) {
        moves.clear();
        effects.clear();
      } else if (n > 0) {
        double[] move = Vectors.minus(positions, lastPositions);
        double[] effect = Vectors.minus(error, lastError);
        eliminate(move, effect, moves, effects);
        Vectors.scale(move, 1 / Vectors.norm(effect));
        moves.add(move);
        effects.add(Vectors.unit(effect));
      }
      tangents = renewed;
      lastPositions = positions;
      lastError = error.clone();
      positions = positions.clone();
      eliminate(positions, error, moves, effects);
      Vectors.add(positions, 1, tangents.fit(error));
    }
    return null;
  }

  /**
   * Anderson's step: removes from an error the parts that earlier moves can cancel, and applies
   * those moves.
   */
  private static void eliminate(
      double[] positions, double[] error, List<double[]> moves, List<double[]> effects) {
    for (int i = 0; i < moves.size(); i++) {
      double weight = Vectors.dot(error, effects.get(i));
      Vectors.add(error, -weight, effects.get(i));
      Vectors.add(positions, -weight, moves.get(i));
    }
  }
}
