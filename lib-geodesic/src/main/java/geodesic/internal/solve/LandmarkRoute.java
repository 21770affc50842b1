package geodesic.internal.solve;

import geodesic.internal.graph.LandmarkRouter;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.LandmarkEndpoint;
import geodesic.internal.path.PathProblem;
import geodesic.internal.solve.LandmarkLocator.Located;
import geodesic.internal.solve.pipeline.Pair;
import java.util.ArrayList;
import java.util.List;

/**
 * A pair's way over the landmarks, as one leg in each piece of the data that it passes through. The
 * landmarks within a leg are looked up while it is relaxed, since each try asks for other
 * alternatives.
 */
record LandmarkRoute(Pair<Located> pair, List<PathProblem> legs) {
  /** Splits a pair's shortest route at its bridges. */
  static LandmarkRoute of(LandmarkRouter router, Pair<Located> pair) {
    LandmarkEndpoint start = pair.from().end();
    LandmarkEndpoint end = pair.to().end();
    if (!pair.crossesGap()) {
      return new LandmarkRoute(pair, List.of(new PathProblem(start, end)));
    }
    List<PathProblem> legs = new ArrayList<>();
    int before = start.entrance().nearest();
    int[] shortest = router.routes(start.entrance(), end.entrance(), 0, 1).get(0);
    for (int landmark : shortest) {
      if (router.piece(before) != router.piece(landmark)) {
        legs.add(new PathProblem(start, endAt(router, before)));
        start = endAt(router, landmark);
      }
      before = landmark;
    }
    legs.add(new PathProblem(start, end));
    return new LandmarkRoute(pair, legs);
  }

  private static LandmarkEndpoint endAt(LandmarkRouter router, int landmark) {
    return new LandmarkEndpoint(
        router.position(landmark),
        new LandmarkRouter.Entrance(new int[] {landmark}, new double[1]));
  }

  /** The best path that has been found for the legs, with straight lines across the gaps. */
  DiscretePath path() {
    return pair.crossesGap()
        ? DiscretePath.bridged(legs.stream().map(PathProblem::curve).toList())
        : legs.get(0).curve();
  }
}
