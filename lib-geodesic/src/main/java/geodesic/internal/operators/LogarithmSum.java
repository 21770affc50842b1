package geodesic.internal.operators;

import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.io.Serializable;

/**
 * The logarithms from a trial mean to some members of a group, summed. Such sums add up, so the
 * members may be spread over machines.
 *
 * @param velocities the sum of the logarithms, in the user's units
 * @param spread the sum of their squared straight-line lengths
 * @param squares the sum of the squared geodesic distances
 * @param used the members in those sums
 * @param unsettled those of them whose geodesic did not converge
 * @param apart members in another piece of the data
 * @param unusable members that are not finite, or far from the data
 */
public record LogarithmSum(
    double[] velocities,
    double spread,
    double squares,
    long used,
    long unsettled,
    long apart,
    long unusable)
    implements Serializable {
  static LogarithmSum none(int dimension) {
    return new LogarithmSum(new double[dimension], 0, 0, 0, 0, 0, 0);
  }

  /** The sum for one member, whose velocity is empty if it has no geodesic. */
  static LogarithmSum ofMember(int dimension, Status status, double[] velocity, double length) {
    if (velocity.length == 0 || !Vectors.isFinite(velocity)) {
      int apart = status == Status.UNREACHABLE ? 1 : 0;
      return new LogarithmSum(new double[dimension], 0, 0, 0, 0, apart, 1 - apart);
    }
    int unsettled = status == Status.CONVERGED ? 0 : 1;
    return new LogarithmSum(
        velocity, Vectors.dot(velocity, velocity), length * length, 1, unsettled, 0, 0);
  }

  /** The sum over both sets of members. */
  public LogarithmSum plus(LogarithmSum other) {
    return new LogarithmSum(
        Vectors.plus(velocities, 1, other.velocities),
        spread + other.spread,
        squares + other.squares,
        used + other.used,
        unsettled + other.unsettled,
        apart + other.apart,
        unusable + other.unusable);
  }

  double variance() {
    return squares / (double) used;
  }

  /** The mean logarithm, which is minus half the variance's gradient. */
  double[] mean() {
    return Vectors.plus(new double[velocities.length], 1.0 / (double) used, velocities);
  }
}
