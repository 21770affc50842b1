package geodesic.internal.solve;

import geodesic.internal.solve.pipeline.Pair;
import geodesic.internal.solve.rough.Corner;
import java.util.List;

/**
 * A pair's way over the neighbour graph.
 *
 * @param corners the ends and the samples between them
 * @param distance the route's weight, which is the pair's length under the diffusion metric
 * @param gaps how many bridges it takes
 */
record GraphRoute(Pair<Endpoint> pair, List<Corner> corners, double distance, int gaps) {
  /** The shortest route of a pair. */
  static GraphRoute of(GraphRouter router, Pair<Endpoint> pair) {
    GraphRouter.Route route = router.route(pair.from(), pair.to());
    return new GraphRoute(
        pair,
        router.corners(pair.from(), route, pair.to()),
        router.distance(route.distance(), pair.from(), pair.source(), pair.target()),
        router.gaps(route));
  }
}
