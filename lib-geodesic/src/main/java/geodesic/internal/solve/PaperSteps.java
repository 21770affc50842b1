package geodesic.internal.solve;

import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.PathResult;
import geodesic.internal.solve.paper.PaperSolver;
import geodesic.internal.solve.pipeline.Measurer;
import geodesic.internal.solve.pipeline.Pair;
import geodesic.internal.solve.pipeline.Relaxer;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Relaxes and measures by the paper's Algorithm 1, which ignores the route. The paper has no
 * bridges, so a pair that crosses a gap takes the usual steps.
 */
record PaperSteps(PaperSolver paper, MultiStartSearch usualRelaxer, LandmarkMeasurer usualMeasurer)
    implements Relaxer<LandmarkRoute, DiscretePath>, Measurer<LandmarkRoute, DiscretePath> {
  @Override
  public List<DiscretePath> relax(List<LandmarkRoute> routes) {
    return routes.stream().map(this::relax).toList();
  }

  private DiscretePath relax(LandmarkRoute route) {
    Pair<?> pair = route.pair();
    return pair.crossesGap()
        ? usualRelaxer.relax(List.of(route)).get(0)
        : paper.relax(pair.source(), pair.target());
  }

  @Override
  public List<PathResult> measure(List<LandmarkRoute> routes, List<DiscretePath> paths) {
    return IntStream.range(0, routes.size())
        .mapToObj(n -> measure(routes.get(n), paths.get(n)))
        .toList();
  }

  private PathResult measure(LandmarkRoute route, DiscretePath path) {
    Pair<?> pair = route.pair();
    return pair.crossesGap()
        ? usualMeasurer.measure(List.of(route), List.of(path)).get(0)
        : paper.measure(pair.source(), pair.target(), path);
  }
}
