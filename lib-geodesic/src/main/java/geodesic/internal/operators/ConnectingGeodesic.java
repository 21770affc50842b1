package geodesic.internal.operators;

import geodesic.internal.linalg.Vectors;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The geodesic between two projected points, in normalised coordinates.
 *
 * @param nodes none if there is no path
 * @param length in the user's units
 */
record ConnectingGeodesic(
    ProjectedPoint from,
    ProjectedPoint to,
    Status status,
    double[][] nodes,
    double length,
    @Nullable String message) {
  /** Solves for the pairs whose ends are both usable. */
  static ConnectingGeodesic[] between(
      GeodesicSolver solver, ProjectedPoint[] sources, ProjectedPoint[] targets) {
    ConnectingGeodesic[] geodesics = new ConnectingGeodesic[sources.length];
    List<Integer> sound = new ArrayList<>();
    for (int i = 0; i < geodesics.length; i++) {
      ProjectedPoint from = sources[i];
      ProjectedPoint to = targets[i];
      if (from.isUsable() && to.isUsable()) {
        sound.add(i);
      } else {
        boolean blamesTarget = from.isUsable() || to.status() == Status.INVALID;
        Status status = (blamesTarget ? to : from).status();
        String message = blamesTarget ? to.message("the target") : from.message("the source");
        geodesics[i] =
            new ConnectingGeodesic(from, to, status, new double[0][], Double.NaN, message);
      }
    }
    List<Geodesic> found =
        solver.solve(
            sound.stream().map(i -> sources[i].place()).toArray(double[][]::new),
            sound.stream().map(i -> targets[i].place()).toArray(double[][]::new));
    for (int n = 0; n < found.size(); n++) {
      int i = sound.get(n);
      Geodesic path = found.get(n);
      double[][] nodes =
          Double.isFinite(path.length())
              ? Arrays.stream(path.path())
                  .map(sources[i].normalisation()::normalise)
                  .toArray(double[][]::new)
              : new double[0][];
      geodesics[i] =
          new ConnectingGeodesic(
              sources[i], targets[i], path.status(), nodes, path.length(), path.message());
    }
    return geodesics;
  }

  /**
   * The initial velocities of geodesics whose sources are measured, in tangent coordinates. Each
   * has the direction of the first step's momentum, and the length of the whole geodesic. It is
   * empty if there is no path.
   */
  static double[][] velocities(MetricTensor metricTensor, ConnectingGeodesic[] geodesics) {
    double[][] images =
        metricTensor.images(
            Arrays.stream(geodesics)
                .filter(ConnectingGeodesic::hasPath)
                .map(geodesic -> geodesic.nodes[1])
                .toArray(double[][]::new));
    double[][] velocities = Vectors.zeros(geodesics.length, 0);
    int at = 0;
    for (int i = 0; i < geodesics.length; i++) {
      if (geodesics[i].hasPath()) {
        TangentSpace space = geodesics[i].from.space();
        double[] momentum = metricTensor.leaving(space, images[at++]);
        velocities[i] =
            geodesics[i].length == 0
                ? new double[space.rank()]
                : metricTensor.velocity(space, momentum);
        metricTensor.setLength(
            space, velocities[i], geodesics[i].length / metricTensor.inUserUnits(1));
      }
    }
    return velocities;
  }

  boolean hasPath() {
    return nodes.length > 0;
  }
}
