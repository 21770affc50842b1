package geodesic.spark.internal.jobs.distances;

import geodesic.internal.graph.Dijkstra;
import geodesic.internal.graph.PointRoutes;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.solve.GraphRouter;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A table of diffusion distances over the links of all points. It holds no coordinates. Broadcast
 * it: the tasks of an executor share it. Safe for many threads.
 *
 * @param firstTargets the {@link VertexEnds#firstPlaces} of the targets
 * @param idle searches that no task is using
 */
record VertexTable(
    PointRoutes routes,
    VertexEnds sources,
    VertexEnds targets,
    boolean isOneSet,
    boolean bridgesGaps,
    Scaling scaling,
    int[] firstTargets,
    IdleSearches idle)
    implements Serializable {
  /** The pairs of a full table that are made at once. */
  private static final int PAIRS_TOGETHER = 1 << 14;

  /** Spark may move a broadcast to disk while it is in use, and the searches then stay behind. */
  static final class IdleSearches implements Serializable {
    private static final long serialVersionUID = 1L;
    private final transient Queue<Dijkstra> queue = new ConcurrentLinkedQueue<>();

    private Object readResolve() {
      return new IdleSearches();
    }
  }

  static VertexTable of(
      PointRoutes routes,
      VertexEnds sources,
      VertexEnds targets,
      boolean isOneSet,
      SharedSolvers solvers) {
    return new VertexTable(
        routes,
        sources,
        targets,
        isOneSet,
        solvers.options().bridgeGaps(),
        solvers.geometry().scaling(),
        targets.firstPlaces(routes.pieces().length),
        new IdleSearches());
  }

  private Dijkstra borrow() {
    return Objects.requireNonNullElseGet(idle.queue.poll(), routes::newSearch);
  }

  /** So many rows for each source from one place up to another, nearest first. */
  EntryBatch nearest(int from, int to, int k) {
    Dijkstra search = borrow();
    int[] asking = new int[(to - from) * k];
    int[] found = new int[asking.length];
    List<Distance> distances = new ArrayList<>(asking.length);
    for (int source = from; source < to; source++) {
      int first = distances.size();
      Arrays.fill(asking, first, first + k, source);
      int vertex = sources.vertices()[source];
      search.start(vertex < 0 ? new int[0] : new int[] {vertex}, new double[1]);
      while (distances.size() < first + k && search.open() > 0) {
        double route = search.frontier();
        int reached = search.step();
        int end = firstTargets[reached + 1];
        for (int target = firstTargets[reached];
            target < end && distances.size() < first + k;
            target++) {
          if (!isSame(source, target)) {
            found[distances.size()] = target;
            distances.add(entry(source, target, route));
          }
        }
      }
      // Targets that no route reaches make up the number.
      for (int target = 0; distances.size() < first + k; target++) {
        int other = targets.vertices()[target];
        boolean isReached = other >= 0 && Double.isFinite(search.distances()[other]);
        if (!isReached && !isSame(source, target)) {
          found[distances.size()] = target;
          distances.add(entry(source, target, Double.POSITIVE_INFINITY));
        }
      }
    }
    idle.queue.add(search);
    return new EntryBatch(asking, found, distances);
  }

  private boolean isSame(int source, int target) {
    return isOneSet
        ? source == target
        : sources.vertices()[source] == targets.vertices()[target]
            && sources.ids().get(source).toString().equals(targets.ids().get(target).toString());
  }

  /** One search gives all routes from one end, so the searches start from the smaller side. */
  boolean searchesFromTargets() {
    return targets.size() < sources.size();
  }

  /** A full table's rows with one end of the smaller side. Within one set, it is the lower id. */
  Iterator<EntryBatch> pairsOf(int end) {
    boolean isTarget = searchesFromTargets();
    VertexEnds others = isTarget ? sources : targets;
    int vertex = (isTarget ? targets : sources).vertices()[end];
    int[] partners =
        IntStream.range(0, others.size())
            .filter(other -> !isOneSet || others.ids().compare(end, other) < 0)
            .toArray();
    double[] lengths =
        routes(vertex, Arrays.stream(partners).map(p -> others.vertices()[p]).toArray());
    return IntStream.iterate(0, first -> first < partners.length, first -> first + PAIRS_TOGETHER)
        .mapToObj(
            first -> {
              int[] some = ArrayUtils.subarray(partners, first, first + PAIRS_TOGETHER);
              int[] same = new int[some.length];
              Arrays.fill(same, end);
              int[] from = isTarget ? some : same;
              int[] to = isTarget ? same : some;
              return new EntryBatch(
                  from,
                  to,
                  IntStream.range(0, some.length)
                      .mapToObj(n -> entry(from[n], to[n], lengths[first + n]))
                      .toList());
            })
        .iterator();
  }

  /** The routes from one vertex to some others. The search ends when it has them all. */
  private double[] routes(int vertex, int[] others) {
    Dijkstra search = borrow();
    search.start(vertex < 0 ? new int[0] : new int[] {vertex}, new double[1]);
    double[] lengths =
        Arrays.stream(others)
            .mapToDouble(other -> other < 0 ? Double.POSITIVE_INFINITY : search.distanceTo(other))
            .toArray();
    idle.queue.add(search);
    return lengths;
  }

  private Distance entry(int source, int target, double route) {
    int from = sources.vertices()[source];
    int to = targets.vertices()[target];
    if (from == VertexEnds.NOT_FINITE || to == VertexEnds.NOT_FINITE) {
      return Distance.notFinite(from == VertexEnds.NOT_FINITE, scaling);
    }
    if (from == VertexEnds.FAR || to == VertexEnds.FAR) {
      return Distance.far(from == VertexEnds.FAR);
    }
    if (routes.pieces()[from] == routes.pieces()[to]) {
      return new Distance(Status.CONVERGED, route, null);
    }
    return bridgesGaps && Double.isFinite(route)
        ? new Distance(Status.NOT_CONVERGED, route, GraphRouter.BRIDGED)
        : Distance.APART;
  }
}
