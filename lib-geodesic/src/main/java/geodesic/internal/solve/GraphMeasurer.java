package geodesic.internal.solve;

import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.path.PathResult;
import geodesic.internal.solve.pipeline.End;
import geodesic.internal.solve.pipeline.Measurer;
import geodesic.internal.solve.pipeline.Pair;
import geodesic.internal.solve.rough.RelaxedPath;
import geodesic.internal.solve.rough.RouteRelaxation;
import geodesic.metric.Metric;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The {@link Measurer} for rough data, and for the diffusion metric on any data. */
final class GraphMeasurer implements Measurer<GraphRoute, RelaxedPath> {
  private final GraphRouters routers;
  private final Metric metric;
  private final GraphRouter router;
  private final PathMeasurer measurer;
  private final RouteRelaxation relaxation;
  private final boolean showsNodes;

  GraphMeasurer(
      GraphRouters routers,
      Metric metric,
      PathMeasurer measurer,
      RouteRelaxation relaxation,
      boolean showsNodes) {
    this.routers = routers;
    this.metric = metric;
    router = routers.forPaths(metric);
    this.measurer = measurer;
    this.relaxation = relaxation;
    this.showsNodes = showsNodes;
  }

  @Override
  public List<PathResult> measure(List<GraphRoute> routes, List<RelaxedPath> paths) {
    List<PathResult> measured = measurer.geodesics(inUserUnits(routes, paths));
    List<RelaxedPath> checked =
        relaxation.checkedAt(paths, measured.stream().map(PathResult::places).toList());
    List<PathResult> results = new ArrayList<>();
    for (int n = 0; n < routes.size(); n++) {
      PathResult result = measured.get(n);
      if (result.status() != Status.INVALID) {
        result = withLength(withVerdict(result, checked.get(n), routes.get(n)), routes.get(n));
      }
      results.add(result);
    }
    return results;
  }

  private List<PathMeasurer.SolvedPath> inUserUnits(
      List<GraphRoute> routes, List<RelaxedPath> paths) {
    // All paths are rotated in one call, which fills the kernel's tiles.
    float[][] positions =
        paths.stream().flatMap(path -> Arrays.stream(path.nodes())).toArray(float[][]::new);
    double[][] nodes = router.normalisation().toUser(positions);
    List<PathMeasurer.SolvedPath> solved = new ArrayList<>();
    int first = 0;
    for (int n = 0; n < paths.size(); n++) {
      RelaxedPath path = paths.get(n);
      Pair<Endpoint> pair = routes.get(n).pair();
      double[][] own = Arrays.copyOfRange(nodes, first, first + path.nodes().length);
      first += own.length;
      solved.add(
          PathMeasurer.fromUser(
              pair.source(),
              pair.target(),
              new DiscretePath(own, path.violation(), path.iterations(), path.fault())));
    }
    return solved;
  }

  /** The result with the status and the residual of its shown nodes. */
  private PathResult withVerdict(PathResult result, RelaxedPath path, GraphRoute route) {
    PathResult checked =
        result.withResidual(path.violation() * router.normalisation().exact().scale());
    if (route.gaps() > 0) {
      return checked.failed(GraphRouter.BRIDGED);
    }
    String fault = path.fault();
    if (fault == null) {
      return withChordsChecked(checked);
    }
    // If only shown nodes between the solved ones fail, finer segments may mend the path.
    return result.status() == Status.CONVERGED
        ? checked.failed(fault).withShortcuts()
        : checked.failed(fault);
  }

  /**
   * Under diffusion the length is the route's. Under other metrics, each bridge adds its penalty.
   */
  private PathResult withLength(PathResult result, GraphRoute route) {
    if (metric.equals(Metric.diffusion())) {
      return result.withLength(route.distance());
    }
    if (route.gaps() == 0) {
      return result;
    }
    double penalty = routers.under(metric).graph().gapPenalty();
    return result.withLength(result.length() + route.gaps() * penalty);
  }

  /** Half of a path's segments still follow it, but fewer may cut across a gap. */
  private PathResult withChordsChecked(PathResult result) {
    return showsNodes && result.segmentsNeeded() > 2 * result.path().length
        ? result.withChordsChecked(middles -> End.areOnData(router.locate(middles)))
        : result;
  }
}
