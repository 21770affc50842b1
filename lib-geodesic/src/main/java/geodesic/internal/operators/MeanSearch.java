package geodesic.internal.operators;

import geodesic.calculus.Mean;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.List;

/**
 * The state of the search for one group's mean: gradient descent on the variance, with step lengths
 * from the secant.
 */
public final class MeanSearch {
  private static final int MOST_ROUNDS = 30;

  /** The search ends with a step under this share of the group's radius. */
  private static final double TOLERANCE = 1e-3;

  /** The share by which a sum of solved lengths is uncertain. */
  private static final double NOISE = 2e-4;

  private final double precision;
  private double[] trial;
  private double[] best;
  private LogarithmSum pull;
  private double stride = 1;
  private int rounds;
  private boolean isSettled;

  /** A search from a place on the manifold, which ignores steps under a given length. */
  MeanSearch(double[] start, double precision) {
    this.precision = precision;
    trial = start;
    best = start;
    pull = LogarithmSum.none(start.length);
  }

  /** Whether no more pulls are needed. */
  public boolean isOver() {
    return isSettled || rounds >= MOST_ROUNDS;
  }

  /** The place at which the whole group's pull is needed next. */
  public double[] trial() {
    return trial;
  }

  double[] best() {
    return best;
  }

  /** Takes the pull at the trial. Returns the velocity from the best place to the next trial. */
  double[] learn(LogarithmSum found) {
    if (rounds++ == 0) {
      pull = found;
    } else if (isBetter(found)) {
      double[] before = pull.mean();
      double fall = 1 - Vectors.dot(before, found.mean()) / Vectors.dot(before, before);
      stride = Scalars.clamp(stride / Math.max(fall, 1e-3), stride / 4, Math.min(4, 2 * stride));
      pull = found;
      best = trial;
    } else {
      stride /= 3;
    }
    double[] step = pull.mean();
    Vectors.scale(step, stride);
    isSettled = !(Vectors.norm(step) > tolerance());
    return step;
  }

  private boolean isBetter(LogarithmSum found) {
    double rise = found.variance() / pull.variance() - 1;
    return found.used() >= pull.used()
        && (rise < 0 || (rise < NOISE && Vectors.norm(found.mean()) < Vectors.norm(pull.mean())));
  }

  private double tolerance() {
    return Math.max(precision, TOLERANCE * Math.sqrt(pull.spread() / (double) pull.used()));
  }

  /** Takes the end of the step. An edge of the data may have cut it short. */
  void moveTo(double[] end) {
    trial = end;
    isSettled = end.length == 0 || Vectors.distance(end, best) <= tolerance() / 2;
  }

  /** The best that was found. */
  public Mean result() {
    if (pull.apart() >= pull.used() && pull.apart() > 0) {
      return EmptyResults.mean(
          Status.UNREACHABLE, "the members lie in separate pieces of the data");
    }
    if (pull.used() == 0) {
      return EmptyResults.mean(Status.NOT_CONVERGED, "no member has a geodesic of finite length");
    }
    List<String> remarks = new ArrayList<>();
    if (!isSettled) {
      remarks.add("the mean still moved after " + MOST_ROUNDS + " steps");
    }
    if (2 * pull.unsettled() > pull.used()) {
      remarks.add("the geodesics to " + pull.unsettled() + " members did not converge");
    }
    if (pull.apart() > 0) {
      remarks.add("left out " + pull.apart() + " in other pieces of the data");
    }
    Status status = remarks.isEmpty() ? Status.CONVERGED : Status.NOT_CONVERGED;
    if (pull.unusable() > 0) {
      remarks.add("left out " + pull.unusable() + " not finite or far from the data");
    }
    String message = remarks.isEmpty() ? null : String.join("; ", remarks);
    return new Mean(status, best, pull.variance(), pull.used(), message);
  }
}
