package geodesic.internal.operators;

import geodesic.calculus.Logarithm;
import geodesic.calculus.Shot;
import geodesic.calculus.Transport;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Solves the analogy "a is to b as c is to what?". It takes the logarithm from a to b, transports
 * it to c, and shoots from there.
 */
record Analogies(ExponentialMap exponential, SchildsLadder ladder, GeodesicSolver solver) {
  /** The shots from c. The points a and c must be {@linkplain MetricTensor#measure measured}. */
  List<Shot> solve(ProjectedPoint[] a, ProjectedPoint[] b, ProjectedPoint[] c) {
    List<Logarithm> logs =
        ShootingLogarithm.logarithms(exponential, ConnectingGeodesic.between(solver, a, b));
    double[][] velocities = new double[a.length][];
    Arrays.setAll(velocities, i -> orZero(logs.get(i).velocity(), a[i]));
    List<Transport> carried =
        ladder.transport(ConnectingGeodesic.between(solver, a, c), velocities);
    Arrays.setAll(velocities, i -> orZero(carried.get(i).velocity(), a[i]));
    List<Shot> shots = exponential.shoot(c, velocities);
    List<Shot> answers = new ArrayList<>();
    for (int i = 0; i < a.length; i++) {
      answers.add(answer(logs.get(i), carried.get(i), shots.get(i)));
    }
    return answers;
  }

  private static double[] orZero(double[] velocity, ProjectedPoint projected) {
    return velocity.length > 0 ? velocity : new double[projected.point().length];
  }

  /** The last shot, with the faults of the two steps before it. */
  static Shot answer(Logarithm log, Transport carried, Shot shot) {
    if (log.velocity().length == 0) {
      return EmptyResults.shot(log.status(), "from a to b, " + log.message());
    }
    if (carried.velocity().length == 0) {
      return EmptyResults.shot(carried.status(), "from a to c, " + carried.message());
    }
    String fault = null;
    if (log.status() != Status.CONVERGED) {
      fault = "from a to b, " + log.message();
    } else if (carried.status() != Status.CONVERGED) {
      fault = "from a to c, " + carried.message();
    }
    return fault == null || shot.status() != Status.CONVERGED
        ? shot
        : new Shot(Status.NOT_CONVERGED, shot.path(), shot.length(), 1, shot.removed(), fault);
  }
}
