package geodesic.internal.energy;

import geodesic.internal.linalg.Scalars;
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
 * Numerical Optimization, chapter 7). It adds three things to the textbook. The objective may move
 * a trial point back onto a manifold, it supplies a preconditioner, and a value of NaN shortens the
 * step.
 *
 * <p>The paper's exponential map has a dense BFGS of its own, which says why.
 */
public final class Lbfgs {
  /** The secant pairs that are kept. The book advises 3 to 20. */
  private static final int MEMORY = 10;

  /** The most trial points of one line search, of which half may shorten the step. */
  private static final int MOST_TRIALS = 16;

  /** The book's c1, in the sufficient decrease (Armijo) condition. */
  private static final double DECREASE = 1e-4;

  /** The book's c2 for quasi-Newton methods, in the curvature condition. */
  private static final double FLATTENING = 0.9;

  /** Plain L-BFGS takes about ten steps for each of Gauss-Newton. */
  private static final long STEPS_PER_NEWTON_STEP = 10;

  /**
   * A secant pair is skipped if the cosine between its step and its change of gradient is below
   * this, since it would make the inverse Hessian nearly singular.
   */
  private static final double LEAST_COSINE = 1e-10;

  /**
   * A step that is too short for the curvature condition is tried again this many times as long.
   */
  private static final double GROWTH = 4;

  /**
   * Backtracking keeps at least this share of a step, wherever the interpolating parabola has its
   * minimum.
   */
  private static final double LEAST_SHARE = 0.02;

  /** Backtracking keeps at most this share of a step, so that the search ends. */
  private static final double MOST_SHARE = 0.5;

  /** Backtracking keeps this share of a step whose value is NaN. */
  private static final double UNDEFINED_SHARE = 0.25;

  private Lbfgs() {}

  /** The objective at one point. */
  public interface Iterate {
    double[] point();

    double value();

    double[] gradient();

    /** An approximate inverse Hessian times a vector, as a new array. */
    double[] precondition(double[] vector);
  }

  /** An iterate that holds only what the interface asks for. */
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

  /** The lowest iterate that was reached. */
  public record Minimum<S>(S sample, int steps, Termination end) {}

  /**
   * How to descend.
   *
   * @param longestStep the most that any coordinate changes in one step
   * @param rescales whether the preconditioner is right only up to a factor, which is then
   *     estimated
   */
  public record Limits(int mostSteps, double longestStep, boolean rescales) {}

  private record Secant(double[] step, double[] change, double product) {}

  /**
   * Descends from an iterate.
   *
   * @param objective gives the iterate at a point, from that point and the last iterate that was
   *     accepted
   * @param done decides whether to stop, from an iterate and the decrease that the next step
   *     predicts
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

  /**
   * The number of L-BFGS steps that do the work of so many Gauss-Newton steps, without a good
   * preconditioner.
   */
  public static int stepsLike(int newtonSteps) {
    return (int) Math.min(Integer.MAX_VALUE, STEPS_PER_NEWTON_STEP * newtonSteps);
  }

  private static boolean isFinite(Iterate sample) {
    return Double.isFinite(sample.value()) && Vectors.isFinite(sample.gradient());
  }

  /** The two-loop recursion (the book's Algorithm 7.4). */
  private static double[] direction(Iterate here, Deque<Secant> secants, boolean rescales) {
    double[] rest = here.gradient().clone();
    double[] weights = new double[secants.size()];
    int n = 0;
    for (Secant secant : secants) {
      weights[n] = Vectors.dot(secant.step, rest) / secant.product;
      Vectors.add(rest, -weights[n], secant.change);
      n++;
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
      n--;
      Vectors.add(direction, weights[n] - back, secant.step);
    }
    Vectors.scale(direction, -1);
    return direction;
  }

  /** The line search. It returns null if no step decreases the value enough. */
  private static <S extends Iterate> @Nullable S search(
      S here, double[] direction, BiFunction<double[], S, S> objective, double longestStep) {
    double slope = Vectors.dot(direction, here.gradient());
    double longest = longestStep / Vectors.maxNorm(direction);
    double length = Math.min(1, longest);
    S best = null;
    int shortened = 0;
    for (int trial = 0; trial < MOST_TRIALS && slope < 0; trial++) {
      S sample = objective.apply(Vectors.plus(here.point(), length, direction), here);
      double rise = isFinite(sample) ? sample.value() - here.value() : Double.NaN;
      if (rise <= DECREASE * length * slope && (best == null || sample.value() < best.value())) {
        boolean flat = Vectors.dot(direction, sample.gradient()) >= FLATTENING * slope;
        if (flat || shortened > 0 || length >= longest) {
          return sample;
        }
        best = sample;
        length = Math.min(longest, GROWTH * length);
      } else {
        shortened++;
        if (best != null || shortened > MOST_TRIALS / 2) {
          break;
        }
        length *= backtrackingShare(slope * length, rise);
      }
    }
    return best;
  }

  /** The share of a step at which the interpolating parabola is lowest, within safe bounds. */
  private static double backtrackingShare(double predicted, double rise) {
    double share = -predicted / (2 * (rise - predicted));
    return Double.isNaN(share) ? UNDEFINED_SHARE : Scalars.clamp(share, LEAST_SHARE, MOST_SHARE);
  }
}
