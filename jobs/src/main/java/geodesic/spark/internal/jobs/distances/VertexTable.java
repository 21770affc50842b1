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
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A table of diffusion distances over the links of all points. It holds no coordinates. Broadcast
 * it: the tasks of an executor share it. Safe for many threads.
 *
 * @param targetOffsets the {@link VertexEnds#offsets} of the targets
 * @param idle searches that no task is using
 */
record VertexTable(
    PointRoutes routes,
    VertexEnds sources,
    VertexEnds targets,
    boolean isOneSet,
    boolean bridgesGaps,
    Scaling scaling,
    int[] targetOffsets,
    IdleSearches idle)
    implements Serializable {
  /** The pairs of a full table that are made at once. */
  private static final int PAIRS_TOGETHER = 1 << 14;

  /**
   * A pool of searches, whose arrays are costly to allocate. If Spark spills the broadcast to disk,
   * it is read back empty.
   */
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
        targets.offsets(routes.pieces().length),
        new IdleSearches());
  }

  /**
   * Takes a search from the pool, and starts it. From a point without a vertex it reaches nothing.
   */
  private Dijkstra searchFrom(int vertex) {
    Dijkstra search = Objects.requireNonNullElseGet(idle.queue.poll(), routes::newSearch);
    search.start(vertex < 0 ? new int[0] : new int[] {vertex}, new double[1]);
    return search;
  }

  /** The k nearest targets of each source with an index in [from, to), nearest first. */
  EntryBatch nearest(int from, int to, int k) {
    int size = (to - from) * k;
    EntryBatch batch = new EntryBatch(new int[size], new int[size], new ArrayList<>(size));
    for (int source = from; source < to; source++) {
      addNearest(batch, source, k);
    }
    return batch;
  }

  private void addNearest(EntryBatch batch, int source, int k) {
    int full = batch.distances().size() + k;
    Dijkstra search = searchFrom(sources.vertices()[source]);
    while (batch.distances().size() < full && search.open() > 0) {
      double route = search.frontier();
      int reached = search.step();
      int end = targetOffsets[reached + 1];
      for (int target = targetOffsets[reached];
          target < end && batch.distances().size() < full;
          target++) {
        addUnlessSame(batch, source, target, route);
      }
    }
    // If too few targets can be reached, the first of the others fill the remaining rows.
    for (int target = 0; batch.distances().size() < full; target++) {
      int vertex = targets.vertices()[target];
      boolean isReached = vertex >= 0 && Double.isFinite(search.distances()[vertex]);
      if (!isReached) {
        addUnlessSame(batch, source, target, Double.POSITIVE_INFINITY);
      }
    }
    idle.queue.add(search);
  }

  private void addUnlessSame(EntryBatch batch, int source, int target, double route) {
    if (!isSame(source, target)) {
      int next = batch.distances().size();
      batch.sources()[next] = source;
      batch.targets()[next] = target;
      batch.distances().add(entry(source, target, route));
    }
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

  /**
   * The pairs of one point of the smaller side. Within one set, its partners are the points with
   * higher ids.
   */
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
    Dijkstra search = searchFrom(vertex);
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
