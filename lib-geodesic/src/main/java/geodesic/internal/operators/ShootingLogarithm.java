package geodesic.internal.operators;

import geodesic.calculus.Logarithm;
import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.List;

/**
 * Makes the logarithm the inverse of the exponential map.
 *
 * <p>A geodesic's first step gives the velocity only as well as the path was solved, and the error
 * grows along a shot. So the shot is made, and the velocity is corrected by Broyden's method. A
 * flight carries its tangents along almost parallel, so the first Jacobian is the identity.
 */
final class ShootingLogarithm {
  private static final int MOST_SHOTS = 8;

  /** Shares of the path's length: a miss that is left alone, on a network and elsewhere. */
  private static final double ROUGH = 1e-3;

  private static final double EXACT = 1e-7;

  /** A miss up to this share of the length, or this many sigma, counts as a hit. */
  private static final double HIT = 0.01;

  private static final double HIT_SIGMAS = 0.25;

  /** A velocity that changes by more than this share belongs to another path. */
  private static final double MOST_CHANGE = 0.4;

  /** So does one whose length under the metric differs from the path's by this share. */
  private static final double MOST_STRETCH = 0.03;

  /** A shot that stops before this share of its way says nothing about the target. */
  private static final double FAR_ENOUGH = 0.9;

  private final ConnectingGeodesic course;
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

  private ShootingLogarithm(ConnectingGeodesic course, double[] velocity) {
    this.course = course;
    first = velocity;
    trial = velocity;
    best = velocity;
    span = Polyline.of(course.nodes()).length();
    jacobian = Matrices.identity(velocity.length);
  }

  /** The logarithms of courses whose sources are measured. */
  static List<Logarithm> logarithms(ExponentialMap shooter, ConnectingGeodesic[] courses) {
    double[][] velocities = ConnectingGeodesic.velocities(shooter.gauge(), courses);
    ShootingLogarithm[] all = new ShootingLogarithm[courses.length];
    List<ShootingLogarithm> open = new ArrayList<>();
    for (int i = 0; i < courses.length; i++) {
      if (courses[i].hasPath() && Vectors.isFinite(velocities[i])) {
        all[i] = new ShootingLogarithm(courses[i], velocities[i]);
        open.add(all[i]);
      }
    }
    double tolerance = shooter.terrain().isLearned() ? ROUGH : EXACT;
    for (int shot = 0; shot < MOST_SHOTS && !open.isEmpty(); shot++) {
      ExponentialIteration[] flights =
          shooter.fly(
              open.stream().map(aiming -> aiming.course.from()).toArray(ProjectedPoint[]::new),
              open.stream().map(aiming -> aiming.trial).toArray(double[][]::new));
      List<ShootingLogarithm> next = new ArrayList<>();
      for (int i = 0; i < flights.length; i++) {
        if (open.get(i).correct(flights[i], shooter.gauge(), tolerance)) {
          next.add(open.get(i));
        }
      }
      open = next;
    }
    List<Logarithm> logarithms = new ArrayList<>();
    for (int i = 0; i < courses.length; i++) {
      ConnectingGeodesic course = courses[i];
      if (all[i] != null) {
        logarithms.add(all[i].result(shooter));
      } else if (course.hasPath()) {
        logarithms.add(
            EmptyResults.logarithm(Status.NOT_CONVERGED, "the metric vanishes at the source"));
      } else {
        logarithms.add(EmptyResults.logarithm(course.status(), course.message()));
      }
    }
    return logarithms;
  }

  /** Learns from the trial's flight. Returns whether there is another trial. */
  private boolean correct(ExponentialIteration flight, MetricTensor gauge, double tolerance) {
    double[] gap = Vectors.minus(course.to().site().position, flight.here.position);
    if (change.length == 0) {
      firstMiss = Vectors.norm(gap);
      leavesData = flight.status == Status.OFF_MANIFOLD;
    }
    boolean isSamePath =
        Math.abs(gauge.inUserUnits(gauge.length(course.from().site(), trial)) - course.length())
            <= MOST_STRETCH * course.length();
    if (Vectors.norm(gap) < miss && (isSamePath || change.length == 0)) {
      miss = Vectors.norm(gap);
      best = trial;
    } else if (++failures > 2) {
      return false;
    }
    double[] error = flight.here.along(gap);
    if (Vectors.norm(error) <= tolerance * span || flight.reached() < FAR_ENOUGH) {
      return false;
    }
    for (int i = 0; i < lastError.length; i++) {
      double surprise = lastError[i] - error[i] - Vectors.dot(jacobian[i], change);
      Vectors.add(jacobian[i], surprise / Vectors.dot(change, change), change);
    }
    lastError = error;
    change = Matrices.solve(jacobian, error);
    trial = Vectors.plus(trial, 1, change);
    return Vectors.distance(trial, first) <= MOST_CHANGE * Vectors.norm(first);
  }

  private Logarithm result(ExponentialMap shooter) {
    ProjectedPoint from = course.from();
    boolean hits = miss <= Math.max(HIT * span, HIT_SIGMAS * shooter.terrain().sigma);
    // A correction that does not lead to the target says less about the path than its first step.
    double[] velocity = hits ? best : first;
    String message = course.message();
    if (message == null && !hits) {
      message =
          leavesData
              ? "a shot with this velocity runs off the data: the path bends along an edge"
              : "a shot with this velocity misses the target, as when the path bends around a hole";
    }
    return new Logarithm(
        hits ? course.status() : Status.NOT_CONVERGED,
        from.vector(velocity),
        shooter.gauge().inUserUnits(shooter.gauge().length(from.site(), velocity)),
        (hits ? miss : firstMiss) * from.normalisation().scale(),
        message);
  }
}
