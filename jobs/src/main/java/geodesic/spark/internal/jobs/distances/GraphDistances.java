package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.internal.solve.NearestTargets;
import geodesic.internal.solve.pipeline.End;
import geodesic.solver.Status;
import geodesic.spark.internal.io.Candidate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * Distances as the lengths of routes over the neighbour graph, with no solver. Under diffusion they
 * are the solver's own lengths, and under any other metric estimates of them. It belongs to one
 * task.
 */
final class GraphDistances implements PairDistances {
  /** If this many pairs in a row share an end, its distances to all samples are computed once. */
  private static final int LONG_RUN = 24;

  private final TablePoints table;
  private final Correction correction;
  private final GraphRouter router;
  private final GraphEnds sources;
  private final GraphEnds targets;

  /** Converts normalised lengths to the user's. It is 0 if straight lines are no lower bound. */
  private final double chordScale;

  private final boolean bridgesGaps;

  /** The lengths that the search for candidates has found in this batch, by {@link #pairKey}. */
  private final Map<Long, Double> found = new HashMap<>();

  /** The end of the last long run, as a source or as a target, and its distances to all samples. */
  private int runSource = -1;

  private int runTarget = -1;
  private double[] fromRun = {};

  GraphDistances(TablePoints table, Correction correction) {
    this.table = table;
    this.correction = correction;
    router = table.solver.geometry().router();
    sources = GraphEnds.of(router, table.sourceBlock);
    targets = GraphEnds.of(router, table.targetBlock);
    chordScale = table.isEuclidean() ? router.normalisation().exact().scale() : 0;
    bridgesGaps = table.solver.options().bridgeGaps();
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
  public Iterator<Candidate> candidates(int source, int wanted, int most, double radius) {
    List<Candidate> candidates = new ArrayList<>();
    for (NearestTargets.Found near : nearest(source, count(wanted, most), radius)) {
      found.put(pairKey(source, near.target()), near.distance());
      candidates.add(
          new Candidate(near.target(), distance(source, near.target(), near.distance())));
    }
    candidates.sort(Comparator.comparingDouble(Candidate::bound));
    return candidates.iterator();
  }

  /** The k-th nearest of all targets is no further than the k-th nearest of a sample of them. */
  @Override
  public double radius(int source, int wanted, int most, double share) {
    int count = count(wanted, most);
    List<NearestTargets.Found> near = nearest(source, count, Double.POSITIVE_INFINITY);
    return near.size() < count ? Double.POSITIVE_INFINITY : near.get(count - 1).distance();
  }

  @Override
  public double certainUpTo(double radius) {
    return Double.POSITIVE_INFINITY;
  }

  /**
   * The candidates to find: one more for the source itself, and twice as many if a correction may
   * reorder them.
   */
  private int count(int wanted, int most) {
    return Math.min(most, 1 + (correction.isNone() ? wanted : 2 * wanted));
  }

  private List<NearestTargets.Found> nearest(int source, int count, double radius) {
    Endpoint from = sources.at(source);
    return from.fault() != null
        ? List.of()
        : table
            .targetBlock
            .derived(NearestTargets.class, () -> new NearestTargets(router, targets.all()))
            .nearest(from, count, radius);
  }

  @Override
  public List<Distance> measure(int[] from, int[] to) {
    List<Distance> distances = new ArrayList<>(from.length);
    for (int i = 0; i < from.length; i++) {
      Endpoint source = sources.at(from[i]);
      Endpoint target = targets.at(to[i]);
      if (source.fault() != null || target.fault() != null) {
        distances.add(fault(from[i], source, to[i], target));
      } else if (source.piece() == target.piece()) {
        distances.add(
            new Distance(
                Status.CONVERGED,
                distance(from[i], to[i], route(from, to, i, source, target)),
                null));
      } else if (bridgesGaps) {
        distances.add(
            new Distance(
                Status.NOT_CONVERGED, route(from, to, i, source, target), GraphRouter.BRIDGED));
      } else {
        distances.add(Distance.APART);
      }
    }
    return distances;
  }

  private static long pairKey(int source, int target) {
    return (long) source << Integer.SIZE | target;
  }

  /** The length of the i-th pair's route. All the ways to find it give exactly the same number. */
  private double route(int[] from, int[] to, int i, Endpoint source, Endpoint target) {
    Double known = found.isEmpty() ? null : found.get(pairKey(from[i], to[i]));
    if (known != null) {
      return known;
    }
    if (from[i] != runSource && to[i] != runTarget && i + LONG_RUN < from.length) {
      boolean isOfSource = from[i + LONG_RUN] == from[i];
      if (isOfSource || (to[i + LONG_RUN] == to[i] && to[i + 1] == to[i])) {
        runSource = isOfSource ? from[i] : -1;
        runTarget = isOfSource ? -1 : to[i];
        fromRun = router.distancesFrom(isOfSource ? source : target);
      }
    }
    if (from[i] == runSource) {
      return router.distance(source, fromRun, target);
    }
    return to[i] == runTarget
        ? router.distance(target, fromRun, source)
        : router.route(source, target).distance();
  }

  /** A route's corrected length. Under the Euclidean metric it is at least the straight line's. */
  private double distance(int from, int to, double route) {
    Endpoint source = sources.at(from);
    Endpoint target = targets.at(to);
    if (source.piece() != target.piece()) {
      return route;
    }
    double corrected =
        correction.apply(
            router.distance(
                route, source, table.sources.points()[from], table.targets.points()[to]));
    return chordScale == 0
        ? corrected
        : Math.max(corrected, chordScale * Floats.distance(source.position(), target.position()));
  }

  /** The entry of a pair with an unusable end, worded as the solver words it. */
  private Distance fault(int from, Endpoint source, int to, Endpoint target) {
    if (!Vectors.isFinite(table.sources.points()[from])) {
      return Distance.notFinite(true, table.solver.geometry().scaling());
    }
    if (!Vectors.isFinite(table.targets.points()[to])) {
      return Distance.notFinite(false, table.solver.geometry().scaling());
    }
    return new Distance(Status.OFF_MANIFOLD, Double.NaN, End.faultOf(source, target));
  }
}
