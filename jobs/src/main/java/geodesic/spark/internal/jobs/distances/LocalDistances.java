package geodesic.spark.internal.jobs.distances;

import geodesic.metric.Metric;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.models.Geometry;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Measures the entries of a {@link DistanceJob} in this JVM, with the same code and no Spark. It
 * keeps what it has worked out for its targets, so a further call starts at once.
 */
public final class LocalDistances {
  /** The sources that one thread searches at a time. */
  private static final int BATCH = 64;

  private final SharedSolvers solvers;
  private final DistanceMethod method;
  private final PointBlock targets;

  /** The entries of a table, source after source. A distance is NaN where there is none. */
  public static final class Entries {
    public final double[] distances;

    /** The index of each entry's target; empty for a table of all pairs. */
    public final int[] targets;

    private final Map<Status, long[]> counts = new EnumMap<>(Status.class);
    private long unsure;
    private int firstMissing = Integer.MAX_VALUE;
    private @Nullable String cause;

    private Entries(int size, boolean isRanked) {
      distances = new double[size];
      targets = new int[isRanked ? size : 0];
    }

    private synchronized void put(int index, Distance entry, boolean isUnsure) {
      distances[index] = entry.distance();
      counts.computeIfAbsent(entry.status(), status -> new long[1])[0]++;
      unsure += isUnsure ? 1 : 0;
      if (Double.isNaN(entry.distance()) && index < firstMissing) {
        firstMissing = index;
        cause = entry.status().label() + ": " + entry.message();
      }
    }

    private void putAll(int first, Neighbourhood found) {
      for (int rank = 0; rank < found.nearest().size(); rank++) {
        Neighbourhood.Neighbour one = found.nearest().get(rank);
        targets[first + rank] = ((Long) one.id()).intValue();
        boolean isMeasured = Double.isFinite(one.distance().distance());
        put(first + rank, one.distance(), isMeasured && found.isCutShort());
      }
    }

    /** The number of measured entries with a status. */
    public synchronized long count(Status status) {
      return counts.getOrDefault(status, new long[1])[0];
    }

    /** The number of entries whose search ended early. */
    public synchronized long unsure() {
      return unsure;
    }

    /** Why the first entry without a distance has none. */
    public synchronized @Nullable String cause() {
      return cause;
    }
  }

  /** Takes the targets, whose ids are their indexes. */
  public LocalDistances(Geometry geometry, SolverOptions options, double[][] targets) {
    boolean isDiffusion = geometry.metric().equals(Metric.diffusion());
    solvers = new SharedSolvers(geometry.forScaledPoints(), options, !isDiffusion);
    method = isDiffusion ? DistanceMethod.NEIGHBOUR_GRAPH : DistanceMethod.SOLVER;
    this.targets = block(targets, 0);
  }

  private PointBlock block(double[][] points, long firstId) {
    Object[] ids = LongStream.range(firstId, firstId + points.length).boxed().toArray();
    double[][] scaled = solvers.geometry().scaling().apply(points);
    return new PointBlock(new PointSet(ids, scaled, new Object[ids.length]), null);
  }

  /** The sources' ids follow the targets', so that no source is mistaken for a target. */
  private TablePoints table(double @Nullable [][] sources) {
    PointBlock from = sources == null ? targets : block(sources, targets.set.size());
    return new TablePoints(solvers, from, targets, sources == null);
  }

  /**
   * Each source's nearest targets, nearest first.
   *
   * @param sources null for the targets themselves, which then find their nearest others
   */
  public Entries nearest(double @Nullable [][] sources, int k) {
    TablePoints table = table(sources);
    int count = table.sources.size();
    int candidates = new DistanceOptions(k, null, false, 0).candidatesFor(k);
    Entries entries = new Entries(Math.multiplyExact(count, k), true);
    IntStream.range(0, (count + BATCH - 1) / BATCH)
        .parallel()
        .forEach(
            batch -> {
              Neighbours search =
                  new Neighbours(table, method.of(table, Correction.NONE), k, candidates);
              int first = batch * BATCH;
              List<Neighbourhood> found = search.find(first, Math.min(count, first + BATCH));
              for (int n = 0; n < found.size(); n++) {
                entries.putAll((first + n) * k, found.get(n));
              }
            });
    return entries;
  }

  /**
   * The distance from each source to each target.
   *
   * @param sources null for the targets themselves, of which each pair is measured once
   */
  public Entries all(double @Nullable [][] sources) {
    TablePoints table = table(sources);
    int rows = table.sources.size();
    int columns = table.targets.size();
    Entries entries = new Entries(Math.multiplyExact(rows, columns), false);
    // One search gives all routes from one end, so the searches start from the smaller side.
    boolean byTarget = columns < rows;
    IntStream.range(0, Math.min(rows, columns))
        .parallel()
        .forEach(
            end -> {
              int[] others =
                  IntStream.range(table.isOneSet ? end + 1 : 0, Math.max(rows, columns)).toArray();
              int[] same = new int[others.length];
              Arrays.fill(same, end);
              int[] from = byTarget ? others : same;
              int[] to = byTarget ? same : others;
              List<Distance> found = method.of(table, Correction.NONE).measure(from, to);
              for (int n = 0; n < others.length; n++) {
                entries.put(from[n] * columns + to[n], found.get(n), false);
                if (table.isOneSet) {
                  entries.distances[to[n] * columns + from[n]] = found.get(n).distance();
                }
              }
            });
    return entries;
  }
}
