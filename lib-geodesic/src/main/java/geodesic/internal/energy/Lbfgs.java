package geodesic.internal.energy;

import geodesic.internal.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Limited-memory BFGS with a line search for the weak Wolfe conditions (Nocedal and Wright,
 * Numerical Optimization, chapter 7). Beyond the textbook, the objective may move a trial point
 * back onto a manifold and offer a rough inverse Hessian, and a value of NaN shortens the step.
 *
 * <p>The paper's exponential map has a dense BFGS of its own, which says why.
 */
public final class Lbfgs {
  /** The secants that are kept; the book advises 3 to 20. */
  private static final int MEMORY = 10;

  /** The samples of one line search, of which half may shorten the step. */
  private static final int MOST_TRIALS = 16;

  /** The book's c1, of the sufficient decrease. */
  private static final double DECREASE = 1e-4;

  /** The book's c2 for quasi-Newton methods, of the curvature condition. */
  private static final double FLATTENING = 0.9;

  /** Plain L-BFGS takes about ten steps for each of Gauss-Newton. */
  private static final long STEPS_PER_NEWTON_STEP = 10;

  /**
   * A secant whose step and change are nearer to orthogonal would make the inverse Hessian
   * singular.
   */
  private static final double LEAST_COSINE = 1e-10;

  /**
   * A step that is too short for the curvature condition is tried again this many times as long.
   */
  private static final double GROWTH = 4;

  /** A step that is too long keeps at least this share, however steep the parabola. */
  private static final double LEAST_SHARE = 0.02;

  /** It keeps at most this share, so that the search ends. */
  private static final double MOST_SHARE = 0.5;

  /** It keeps this share where the value is NaN, and gives no parabola. */
  private static final double UNDEFINED_SHARE = 0.25;

  private Lbfgs() {}

  /** The objective at one point. */
  public interface Iterate {
    double[] point();

    double value();

    double[] gradient();

    /** A rough inverse Hessian times a vector, as a new array. */
    double[] precondition(double[] vector);
  }

  /** A sample with no more than the interface asks for. */
  public record Plain(
      double[] point, double value, double[] gradient, UnaryOperator<double[]> inverse)
      implements Iterate {
    @Override
    public double[] precondition(double[] vector) {
      return inverse.apply(vector);
    }
  }

  /** Why a descent ended. */
  public enum Termination {
    /** The caller's test was met. */
    DONE,
    /** No step lowered the value: the minimum is reached to within its noise, or is a kink. */
    STALLED,
    /** The steps ran out, or the start was not finite. */
    FAILED
  }

  /** The lowest sample that was reached. */
  public record Minimum<S>(S sample, int steps, Termination end) {}

  /**
   * How to descend.
   *
   * @param longestStep the most that any coordinate changes in one step
   * @param rescales whether the rough inverse Hessian is only right up to a factor
   */
  public record Limits(int mostSteps, double longestStep, boolean rescales) {}

  private record Secant(double[] step, double[] change, double product) {}

  /**
   * Descends from a sample.
   *
   * @param objective the sample at a point, given the last one that was accepted
   * @param done tells from a sample, and the gain that the next step promises, whether to stop
   */
  public static <S extends Iterate> Minimum<S> minimize(
      S start, BiFunction<double[], S, S> objective, BiPredicate<S, Double> done, Limits limits) {
    Deque<Secant> secants = new ArrayDeque<>();
    S here = start;
    int steps = 0;
    for (; isFinite(here); steps++) {
      double[] direction = direction(here, secants, limits.rescales);
      if (done.test(here, Math.abs(Vectors.dot(direction, here.gradient())) / 2)) {
        return new Minimum<>(here, steps, Termination.DONE);
      }
      if (steps >= limits.mostSteps) {
        break;
      }
      S next = search(here, direction, objective, limits.longestStep);
      if (next == null) {
        if (secants.isEmpty()) {
          return new Minimum<>(here, steps, Termination.STALLED);
        }
        secants.clear();
        continue;
      }
      double[] step = Vectors.minus(next.point(), here.point());
      double[] change = Vectors.minus(next.gradient(), here.gradient());
      double product = Vectors.dot(step, change);
      if (product > LEAST_COSINE * Vectors.norm(step) * Vectors.norm(change)) {
        secants.addFirst(new Secant(step, change, product));
        if (secants.size() > MEMORY) {
          secants.removeLast();
        }
      }
      here = next;
    }
    return new Minimum<>(here, steps, Termination.FAILED);
  }

  /** How many steps without a good preconditioner do the work of so many of Gauss-Newton. */
  public static int stepsLike(int newtonSteps) {
    return (int) Math.min(Integer.MAX_VALUE, STEPS_PER_NEWTON_STEP * newtonSteps);
  }

  private static boolean isFinite(Iterate sample) {
    return Double.isFinite(sample.value()) && Vectors.isFinite(sample.gradient());
  }

  private static double[] direction(Iterate here, Deque<Secant> secants, boolean rescales) {
    double[] rest = here.gradient().clone();
    double[] weights = new double[secants.size()];
    int n = 0;
    for (Secant secant : secants) {
      weights[n] = Vectors.dot(secant.step, rest) / secant.product;
      Vectors.add(rest, -weights[n++], secant.change);
    }
    double[] direction = here.precondition(rest);
    if (rescales && n > 0) {
      Secant last = secants.getFirst();
      Vectors.scale(
          direction, last.product / Vectors.dot(last.change, here.precondition(last.change)));
    }
    for (Iterator<Secant> older = secants.descendingIterator(); older.hasNext(); ) {
      Secant secant = older.next();
      double back = Vectors.dot(secant.change, direction) / secant.product;
      Vectors.add(direction, weights[--n] - back, secant.step);
    }
    Vectors.scale(direction, -1);
    return direction;
  }

  private static <S extends Iterate> @Nullable S search(
      S here, double[] direction, BiFunction<double[], S, S> objective, double longestStep) {
    double slope = Vectors.dot(direction, here.gradient());
    double longest = longestStep / Vectors.maxNorm(direction);
    double length = Math.min(1, longest);
    S best = null;
    for (int trial = 0, shortened = 0; trial < MOST_TRIALS && slope < 0; trial++) {
      S sample = objective.apply(Vectors.plus(here.point(), length, direction), here);
      double rise = isFinite(sample) ? sample.value() - here.value() : Double.NaN;
      if (rise <= DECREASE * length * slope && (best == null || sample.value() < best.value())) {
        boolean flat = Vectors.dot(direction, sample.gradient()) >= FLATTENING * slope;
        if (flat || shortened > 0 || length >= longest) {
          return sample;
        }
        best = sample;
        length = Math.min(longest, GROWTH * length);
      } else if (best != null || ++shortened > MOST_TRIALS / 2) {
        break;
      } else {
        // To the minimum of the parabola through what is known.
        double share = -slope * length / (2 * (rise - slope * length));
        length *=
            share > LEAST_SHARE
                ? Math.min(MOST_SHARE, share)
                : Double.isNaN(share) ? UNDEFINED_SHARE : LEAST_SHARE;
      }
    }
    return best;
  }
}
