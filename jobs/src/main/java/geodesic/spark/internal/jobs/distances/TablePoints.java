package geodesic.spark.internal.jobs.distances;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.NeighbourTree;
import geodesic.metric.Metric;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.distances.PairDistances.Candidate;
import geodesic.spark.internal.jobs.table.BroadcastLimit;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Spliterators;
import java.util.stream.StreamSupport;

/** A block of sources, a block of targets, and the solver. */
final class TablePoints {

  /**
   * A divergence between far points may exceed their squared geodesic distance, so lower bounds are
   * scaled by this.
   */
  private static final double BOUND_SHARE = 0.9;

  private static final int DECODED_TOGETHER = 256;

  final SharedSolvers solver;
  final PointBlock sourceBlock;
  final PointBlock targetBlock;
  final PointSet sources;
  final PointSet targets;

  /** Whether both blocks are of one set, whose table has each unordered pair once. */
  final boolean isOneSet;

  TablePoints(
      SharedSolvers solver, PointBlock sourceBlock, PointBlock targetBlock, boolean isOneSet) {
    this.solver = solver;
    this.sourceBlock = sourceBlock;
    this.targetBlock = targetBlock;
    this.isOneSet = isOneSet;
    sources = sourceBlock.set;
    targets = targetBlock.set;
  }

  boolean isEuclidean() {
    return solver.geometry().metric().equals(Metric.euclidean());
  }

  /** Whether a target is the source itself: it has the same id and the same coordinates. */
  boolean isSame(int source, int target) {
    return Arrays.equals(sources.points()[source], targets.points()[target])
        && sources.ids()[source].toString().equals(targets.ids()[target].toString());
  }

  /** Solves the geodesics between the sources and the targets with these indexes. */
  List<Distance> solve(int[] from, int[] to) {
    return distances(sources.at(from), targets.at(to));
  }

  /** For each point its distance from itself, whose status says whether it can be an end. */
  List<Distance> check(double[][] points) {
    return distances(points, points);
  }

  private List<Distance> distances(double[][] from, double[][] to) {
    return solver.lengthSolver().solve(from, to).stream()
        .map(
            found ->
                found.status() == Status.INVALID
                    ? Distance.invalid(String.valueOf(found.message()), solver.geometry().scaling())
                    : Distance.of(found))
        .toList();
  }

  /**
   * At least {@code enough} of the finite targets, in the order of their lower bounds. The source
   * must be finite.
   */
  Iterator<Candidate> candidates(int source, int enough) {
    double[] point = sources.points()[source];
    if (isEuclidean()) {
      // No path is shorter than the straight line.
      return StreamSupport.intStream(
              Spliterators.spliteratorUnknownSize(tree().around(point), 0), false)
          .mapToObj(
              target -> new Candidate(target, Vectors.distance(point, targets.points()[target])))
          .iterator();
    }
    Metric metric = solver.geometry().metric();
    double[] image = metric.decode(new double[][] {point})[0];
    double[][] others = targetBlock.derived(double[][].class, this::decodeTargets);
    Comparator<Candidate> order =
        Comparator.comparingDouble(Candidate::bound).thenComparingInt(Candidate::target);
    PriorityQueue<Candidate> nearest = new PriorityQueue<>(order.reversed());
    for (int target = 0; target < others.length; target++) {
      double bound =
          BOUND_SHARE * Math.sqrt(Math.max(0, metric.squaredDistance(image, others[target])));
      if (Double.isFinite(bound)
          && (nearest.size() < enough || bound < nearest.element().bound())) {
        nearest.add(new Candidate(target, bound));
        if (nearest.size() > enough) {
          nearest.remove();
        }
      }
    }
    return nearest.stream().sorted(order).iterator();
  }

  private NeighbourTree tree() {
    return targetBlock.derived(
        NeighbourTree.class, () -> new NeighbourTree(targets.points(), targets.finite().toArray()));
  }

  private double[][] decodeTargets() {
    Metric metric = solver.geometry().metric();
    double[][] decoded = new double[targets.size()][];
    for (int first = 0; first < decoded.length; first += DECODED_TOGETHER) {
      int end = Math.min(decoded.length, first + DECODED_TOGETHER);
      double[][] batch = metric.decode(Arrays.copyOfRange(targets.points(), first, end));
      requireRoom(8L * batch[0].length * decoded.length);
      System.arraycopy(batch, 0, decoded, first, batch.length);
    }
    return decoded;
  }

  private static void requireRoom(long bytes) {
    if (2 * bytes > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          ("Under this metric --top-k holds a block of decoded targets, which is too much for the heap."
                  + " Give each JVM %d GB, as with GEODESIC_HEAP, or lower %s.")
              .formatted(2 * bytes / 900_000_000 + 1, BroadcastLimit.SETTING));
    }
  }
}
