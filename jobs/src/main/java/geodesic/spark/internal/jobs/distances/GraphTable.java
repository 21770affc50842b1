package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.internal.solve.NearestTargets;
import geodesic.solver.Status;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.models.Geometry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a table as the lengths of routes over the neighbour graph, with no solver. Under
 * diffusion they are the solver's own lengths, and under any other metric estimates of them. One
 * serves all the tasks of a JVM.
 */
final class GraphTable {
  /** From so many pairs with one source on, its distances to all samples are worth working out. */
  private static final int LONG_RUN = 24;

  /** Where the targets are few, their distances to all samples are kept, up to this many. */
  private static final long KEPT_DISTANCES = 1 << 24;

  private static final Distance APART =
      new Distance(Status.UNREACHABLE, Double.NaN, GraphRouter.APART);

  private final GraphRouter router;
  private final GraphEnds sources;
  private final GraphEnds targets;
  private final TablePoints table;
  private final double chordScale;
  private final @Nullable Map<Integer, double[]> fromTargets;
  private @Nullable NearestTargets nearest;

  GraphTable(TablePoints table) {
    this.table = table;
    Geometry geometry = table.solver.geometry();
    router = geometry.model().routers().under(geometry.metric());
    sources = new GraphEnds(router, table.sources);
    targets = table.isOneSet() ? sources : new GraphEnds(router, table.targets);
    chordScale = table.isEuclidean() ? router.normalisation().exact().scale() : 0;
    boolean areFew =
        table.sources.size() >= (long) LONG_RUN * table.targets.size()
            && (long) table.targets.size() * router.graph().links().size() <= KEPT_DISTANCES;
    fromTargets = areFew ? new ConcurrentHashMap<>() : null;
  }

  /** A ruler for one task. */
  PairDistances distances(Correction correction) {
    return new Routing(correction);
  }

  private synchronized NearestTargets nearest() {
    if (nearest == null) {
      nearest = new NearestTargets(router, targets.all());
    }
    return nearest;
  }

  private final class Routing implements PairDistances {
    private final Correction correction;
    private final boolean bridgesGaps = table.solver.options().bridgeGaps();
    private int lastSource = -1;
    private double[] fromLast = {};

    /** The routes that the search for the last sources' candidates found, by their two places. */
    private final Map<Long, Double> found = new HashMap<>();

    Routing(Correction correction) {
      this.correction = correction;
    }

    @Override
    public boolean[] areUsable(int from, int to) {
      found.clear();
      boolean[] usable = new boolean[to - from];
      for (int i = from; i < to; i++) {
        usable[i - from] = sources.at(i).fault() == null;
      }
      return usable;
    }

    @Override
    public Iterator<Candidate> candidates(int source, int wanted, int most) {
      Endpoint from = sources.at(source);
      if (from.fault() != null) {
        return Collections.emptyIterator();
      }
      // The source itself may be among them. A correction can change their order a little.
      int count = Math.min(most, 1 + (correction.equals(Correction.NONE) ? wanted : 2 * wanted));
      List<Candidate> candidates = new ArrayList<>();
      for (NearestTargets.Found near : nearest().nearest(from, count)) {
        found.put((long) source << 32 | near.target(), near.distance());
        candidates.add(
            new Candidate(
                near.target(), distance(from, targets.at(near.target()), near.distance())));
      }
      candidates.sort(Comparator.comparingDouble(Candidate::bound));
      return candidates.iterator();
    }

    @Override
    public List<Distance> measure(int[] from, int[] to) {
      List<Distance> measures = new ArrayList<>(from.length);
      for (int i = 0; i < from.length; i++) {
        Endpoint source = sources.at(from[i]);
        Endpoint target = targets.at(to[i]);
        if (source.fault() != null || target.fault() != null) {
          measures.add(fault(from[i], source, to[i], target));
        } else if (source.piece() == target.piece()) {
          double distance = distance(source, target, route(from, to, i, source, target));
          measures.add(new Distance(Status.CONVERGED, distance, null));
        } else if (bridgesGaps) {
          double route = route(from, to, i, source, target);
          measures.add(new Distance(Status.NOT_CONVERGED, route, GraphRouter.BRIDGED));
        } else {
          measures.add(APART);
        }
      }
      return measures;
    }

    private double route(int[] from, int[] to, int i, Endpoint source, Endpoint target) {
      Double known = found.isEmpty() ? null : found.get((long) from[i] << 32 | to[i]);
      if (known != null) {
        return known;
      }
      if (fromTargets != null) {
        double[] toSamples =
            fromTargets.computeIfAbsent(to[i], key -> router.distancesFrom(target));
        return router.distance(target, toSamples, source);
      }
      if (from[i] != lastSource && i + LONG_RUN < from.length && from[i + LONG_RUN] == from[i]) {
        lastSource = from[i];
        fromLast = router.distancesFrom(source);
      }
      return from[i] == lastSource
          ? router.distance(source, fromLast, target)
          : router.route(source, target).distance();
    }

    /** No path is shorter than the straight line, whatever the correction makes of its route. */
    private double distance(Endpoint source, Endpoint target, double route) {
      if (source.piece() != target.piece()) {
        return route;
      }
      double corrected = correction.apply(route);
      return chordScale == 0
          ? corrected
          : Math.max(corrected, chordScale * Floats.distance(source.position(), target.position()));
    }

    /** What the solver says of such a pair. */
    private Distance fault(int from, Endpoint source, int to, Endpoint target) {
      if (!Vectors.isFinite(table.sources.points()[from])) {
        return new Distance(Status.INVALID, Double.NaN, "the source is not finite");
      }
      if (!Vectors.isFinite(table.targets.points()[to])) {
        return new Distance(Status.INVALID, Double.NaN, "the target is not finite");
      }
      return new Distance(Status.OFF_MANIFOLD, Double.NaN, Endpoint.faultOf(source, target));
    }
  }
}
