package geodesic.internal.operators;

import geodesic.calculus.Logarithm;
import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.List;

/**
 * The logarithm as the inverse of the exponential map, by the shooting method.
 *
 * <p>A geodesic's first step gives the velocity only as well as the path was solved, and the error
 * grows along a shot. So the shot is made, and the velocity is corrected by Broyden's method. A
 * shot carries its tangents along almost parallel, so the first Jacobian is the identity.
 */
final class ShootingLogarithm {
  /**
   * Broyden's method needs only a few shots. A search that takes more is following another
   * geodesic.
   */
  private static final int MOST_SHOTS = 8;

  /**
   * On a network, a miss under this share of the path's length is not corrected, since the
   * network's own error is greater.
   */
  private static final double LEARNED_TOLERANCE = 1e-3;

  /** The same on a manifold that is given in code. */
  private static final double EXACT_TOLERANCE = 1e-7;

  /** A miss up to this share of the length counts as a hit. */
  private static final double HIT = 0.01;

  /** A miss of up to so many sigma also counts as a hit, since the manifold does not resolve it. */
  private static final double HIT_SIGMAS = 0.25;

  /** A velocity that changes by more than this share belongs to another path. */
  private static final double MOST_CHANGE = 0.4;

  /**
   * A velocity also belongs to another path if its length under the metric differs from the path's
   * by this share.
   */
  private static final double MOST_STRETCH = 0.03;

  /** A shot that stops before this share of its way says nothing about the target. */
  private static final double FAR_ENOUGH = 0.9;

  /**
   * Broyden's method need not gain in every step, so this many trials may be worse than the best.
   */
  private static final int MOST_FAILURES = 2;

  private final ConnectingGeodesic geodesic;
  private final double[] first;
  private final double span;
  private final double[][] jacobian;
  private double[] trial;
  private double[] change = {};
  private double[] lastError = {};
  private double[] best;
  private double miss = Double.POSITIVE_INFINITY;
  private double firstMiss;
  private boolean leavesData;
  private int failures;

  private ShootingLogarithm(ConnectingGeodesic geodesic, double[] velocity) {
    this.geodesic = geodesic;
    first = velocity;
    trial = velocity;
    best = velocity;
    span = Polyline.of(geodesic.nodes()).length();
    jacobian = Matrices.identity(velocity.length);
  }

  /** The logarithms of geodesics whose sources are measured. */
  static List<Logarithm> logarithms(ExponentialMap exponential, ConnectingGeodesic[] geodesics) {
    double[][] velocities = ConnectingGeodesic.velocities(exponential.metricTensor(), geodesics);
    ShootingLogarithm[] all = new ShootingLogarithm[geodesics.length];
    List<ShootingLogarithm> open = new ArrayList<>();
    for (int i = 0; i < geodesics.length; i++) {
      if (geodesics[i].hasPath() && Vectors.isFinite(velocities[i])) {
        all[i] = new ShootingLogarithm(geodesics[i], velocities[i]);
        open.add(all[i]);
      }
    }
    double tolerance = exponential.support().isLearned() ? LEARNED_TOLERANCE : EXACT_TOLERANCE;
    for (int shot = 0; shot < MOST_SHOTS && !open.isEmpty(); shot++) {
      ExponentialIteration[] iterations =
          exponential.integrate(
              open.stream().map(search -> search.geodesic.from()).toArray(ProjectedPoint[]::new),
              open.stream().map(search -> search.trial).toArray(double[][]::new));
      List<ShootingLogarithm> next = new ArrayList<>();
      for (int i = 0; i < iterations.length; i++) {
        if (open.get(i).correct(iterations[i], exponential.metricTensor(), tolerance)) {
          next.add(open.get(i));
        }
      }
      open = next;
    }
    List<Logarithm> logarithms = new ArrayList<>();
    for (int i = 0; i < geodesics.length; i++) {
      ConnectingGeodesic geodesic = geodesics[i];
      if (all[i] != null) {
        logarithms.add(all[i].result(exponential));
      } else if (geodesic.hasPath()) {
        logarithms.add(
            EmptyResults.logarithm(Status.NOT_CONVERGED, "the metric vanishes at the source"));
      } else {
        logarithms.add(EmptyResults.logarithm(geodesic.status(), geodesic.message()));
      }
    }
    return logarithms;
  }

  /**
   * Updates the Jacobian and the trial velocity from the trial's shot. Returns whether there is
   * another trial.
   */
  private boolean correct(
      ExponentialIteration iteration, MetricTensor metricTensor, double tolerance) {
    double[] gap = Vectors.minus(geodesic.to().space().position, iteration.here.position);
    if (change.length == 0) {
      firstMiss = Vectors.norm(gap);
      leavesData = iteration.status == Status.OFF_MANIFOLD;
    }
    double speed = metricTensor.inUserUnits(metricTensor.length(geodesic.from().space(), trial));
    boolean isSamePath = Math.abs(speed - geodesic.length()) <= MOST_STRETCH * geodesic.length();
    if (Vectors.norm(gap) < miss && (isSamePath || change.length == 0)) {
      miss = Vectors.norm(gap);
      best = trial;
    } else {
      failures++;
      if (failures > MOST_FAILURES) {
        return false;
      }
    }
    double[] error = iteration.here.along(gap);
    if (Vectors.norm(error) <= tolerance * span || iteration.reached() < FAR_ENOUGH) {
      return false;
    }
    // Broyden's rank-one update.
    for (int i = 0; i < lastError.length; i++) {
      double surprise = lastError[i] - error[i] - Vectors.dot(jacobian[i], change);
      Vectors.add(jacobian[i], surprise / Vectors.dot(change, change), change);
    }
    lastError = error;
    change = Matrices.solve(jacobian, error);
    trial = Vectors.plus(trial, 1, change);
    return Vectors.distance(trial, first) <= MOST_CHANGE * Vectors.norm(first);
  }

  private Logarithm result(ExponentialMap exponential) {
    ProjectedPoint from = geodesic.from();
    boolean hits = miss <= Math.max(HIT * span, HIT_SIGMAS * exponential.support().sigma);
    // If the corrections do not lead to the target, the path's own first step is the better answer.
    double[] velocity = hits ? best : first;
    String message = geodesic.message();
    if (message == null && !hits) {
      message =
          leavesData
              ? "a shot with this velocity runs off the data: the path bends along an edge"
              : "a shot with this velocity misses the target, as when the path bends around a hole";
    }
    return new Logarithm(
        hits ? geodesic.status() : Status.NOT_CONVERGED,
        from.vector(velocity),
        exponential
            .metricTensor()
            .inUserUnits(exponential.metricTensor().length(from.space(), velocity)),
        (hits ? miss : firstMiss) * from.normalisation().scale(),
        message);
  }
}
