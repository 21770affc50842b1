package geodesic.internal.solve.pipeline;

import geodesic.internal.path.PathResult;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/**
 * Solves batches of pairs in four steps: locate, route, relax and measure. A pair's result does not
 * depend on the others in its batch. Safe for many threads.
 *
 * @param <E> a located end
 * @param <R> a route
 * @param <P> a relaxed path
 * @param bridgesGaps whether ends in separate pieces of the data get a path
 * @param batchSize how many pairs are best solved together
 */
public record Pipeline<E extends End, R, P>(
    Locator<E> locator,
    Router<E, R> router,
    Relaxer<R, P> relaxer,
    Measurer<R, P> measurer,
    boolean bridgesGaps,
    int batchSize) {
  /** The message of a pair that no route joins. */
  public static final String APART = "the ends lie in separate pieces of the data";

  /** Solves one batch of finite points. */
  public List<PathResult> solve(double[][] sources, double[][] targets) {
    E[] from = locator.locate(sources);
    E[] to = locator.locate(targets);
    PathResult[] results = new PathResult[sources.length];
    List<R> routes = new ArrayList<>();
    for (int i = 0; i < results.length; i++) {
      Pair<E> pair = new Pair<>(sources[i], targets[i], from[i], to[i]);
      String fault = End.faultOf(from[i], to[i]);
      if (fault != null) {
        results[i] = PathResult.without(Status.OFF_MANIFOLD, fault);
      } else if (pair.crossesGap() && !bridgesGaps) {
        results[i] = PathResult.without(Status.UNREACHABLE, APART);
      } else {
        routes.add(router.route(pair));
      }
    }
    Iterator<PathResult> measured = measurer.measure(routes, relaxer.relax(routes)).iterator();
    for (int i = 0; i < results.length; i++) {
      if (results[i] == null) {
        results[i] = measured.next();
      }
    }
    return Arrays.asList(results);
  }
}
