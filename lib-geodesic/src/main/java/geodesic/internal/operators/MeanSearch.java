package geodesic.internal.operators;

import geodesic.calculus.Mean;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.List;

/**
 * The state of the search for one group's mean: gradient descent on the variance, with step lengths
 * from a secant estimate.
 */
public final class MeanSearch {
  /**
   * Each round solves a geodesic to every member, so a mean that takes more is reported as
   * unsettled.
   */
  private static final int MOST_ROUNDS = 30;

  /** The search ends with a step under this share of the group's radius. */
  private static final double TOLERANCE = 1e-3;

  /** The share by which a sum of solved lengths is uncertain. */
  private static final double NOISE = 2e-4;

  /**
   * The least relative fall of the gradient that the secant divides by. The measured one may be
   * zero or negative.
   */
  private static final double LEAST_FALL = 1e-3;

  /** The step length falls by at most this factor in a round, since the secant is noisy. */
  private static final double MOST_SHRINKAGE = 4;

  /** The step length grows by at most this factor in a round. */
  private static final double MOST_GROWTH = 2;

  /**
   * The longest step, as a multiple of the mean logarithm. In flat space 1 is exact, and positive
   * curvature needs more.
   */
  private static final double LONGEST_STRIDE = 4;

  /** A step that raised the variance is divided by this. */
  private static final double RETREAT = 3;

  private final double precision;
  private double[] trial;
  private double[] best;
  private LogarithmSum sum;
  private double stride = 1;
  private int rounds;
  private boolean isSettled;

  /** A search from a place on the manifold, which ignores steps under a given length. */
  MeanSearch(double[] start, double precision) {
    this.precision = precision;
    trial = start;
    best = start;
    sum = LogarithmSum.none(start.length);
  }

  /** Whether no more sums are needed. */
  public boolean isOver() {
    return isSettled || rounds >= MOST_ROUNDS;
  }

  /** The place at which the whole group's sum is needed next. */
  public double[] trial() {
    return trial;
  }

  double[] best() {
    return best;
  }

  /** Takes the sum at the trial. Returns the velocity from the best place to the next trial. */
  double[] learn(LogarithmSum found) {
    rounds++;
    if (rounds == 1) {
      sum = found;
    } else if (isBetter(found)) {
      double[] before = sum.mean();
      double fall = 1 - Vectors.dot(before, found.mean()) / Vectors.dot(before, before);
      stride =
          Scalars.clamp(
              stride / Math.max(fall, LEAST_FALL),
              stride / MOST_SHRINKAGE,
              Math.min(LONGEST_STRIDE, MOST_GROWTH * stride));
      sum = found;
      best = trial;
    } else {
      stride /= RETREAT;
    }
    double[] step = sum.mean();
    Vectors.scale(step, stride);
    isSettled = !(Vectors.norm(step) > tolerance());
    return step;
  }

  private boolean isBetter(LogarithmSum found) {
    double rise = found.variance() / sum.variance() - 1;
    return found.used() >= sum.used()
        && (rise < 0 || (rise < NOISE && Vectors.norm(found.mean()) < Vectors.norm(sum.mean())));
  }

  private double tolerance() {
    return Math.max(precision, TOLERANCE * Math.sqrt(sum.spread() / (double) sum.used()));
  }

  /**
   * Makes the end of the last step the next trial. An edge of the data may have cut that step
   * short.
   */
  void moveTo(double[] end) {
    trial = end;
    isSettled = end.length == 0 || Vectors.distance(end, best) <= tolerance() / 2;
  }

  /** The best that was found. */
  public Mean result() {
    if (sum.apart() >= sum.used() && sum.apart() > 0) {
      return EmptyResults.mean(
          Status.UNREACHABLE, "the members lie in separate pieces of the data");
    }
    if (sum.used() == 0) {
      return EmptyResults.mean(Status.NOT_CONVERGED, "no member has a geodesic of finite length");
    }
    List<String> remarks = new ArrayList<>();
    if (!isSettled) {
      remarks.add("the mean still moved after " + MOST_ROUNDS + " steps");
    }
    if (2 * sum.unsettled() > sum.used()) {
      remarks.add("the geodesics to " + sum.unsettled() + " members did not converge");
    }
    if (sum.apart() > 0) {
      remarks.add("left out " + sum.apart() + " in other pieces of the data");
    }
    Status status = remarks.isEmpty() ? Status.CONVERGED : Status.NOT_CONVERGED;
    if (sum.unusable() > 0) {
      remarks.add("left out " + sum.unusable() + " not finite or far from the data");
    }
    String message = remarks.isEmpty() ? null : String.join("; ", remarks);
    return new Mean(status, best, sum.variance(), sum.used(), message);
  }
}
