package geodesic.internal.operators;

import geodesic.calculus.Logarithm;
import geodesic.calculus.Mean;
import geodesic.calculus.Shot;
import geodesic.calculus.Transport;
import geodesic.solver.Status;
import org.jspecify.annotations.Nullable;

/** The results of requests that have no answer: a status and its reason, with no numbers. */
final class EmptyResults {
  private EmptyResults() {}

  static Shot shot(Status status, @Nullable String message) {
    return new Shot(status, new double[0][], Double.NaN, Double.NaN, Double.NaN, message);
  }

  static Logarithm logarithm(Status status, @Nullable String message) {
    return new Logarithm(status, new double[0], Double.NaN, Double.NaN, message);
  }

  static Transport transport(Status status, @Nullable String message) {
    return new Transport(status, new double[0], Double.NaN, Double.NaN, message);
  }

  static Mean mean(Status status, String message) {
    return new Mean(status, new double[0], Double.NaN, 0, message);
  }

  /** The result for a group with no member on the data. */
  static Mean meanOfNoMembers(boolean areAnyFinite) {
    return areAnyFinite
        ? mean(Status.OFF_MANIFOLD, "all members are far from the data")
        : mean(Status.INVALID, "the group has no finite member");
  }
}
