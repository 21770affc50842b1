package geodesic.spark.internal.jobs.distances;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.NeighbourTree;
import geodesic.metric.Metric;
import geodesic.spark.internal.jobs.distances.PairDistances.Candidate;
import geodesic.spark.internal.jobs.solve.SharedSolver;
import geodesic.spark.internal.jobs.table.PointSet;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Spliterators;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The points of a table and the solver. Broadcast it: each executor indexes the points once. */
final class TablePoints implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A divergence between far points may exceed their squared distance, so bounds get some room. */
  private static final double BOUND_SHARE = 0.9;

  private static final int DECODED_TOGETHER = 256;

  final SharedSolver solver;
  final PointSet sources;
  final PointSet targets;
  private transient @Nullable NeighbourTree tree;
  private transient double @Nullable [][] images;
  private transient @Nullable GraphTable graphTable;

  /** Sources and targets are the same object for a table of one set. */
  TablePoints(SharedSolver solver, PointSet sources, PointSet targets) {
    this.solver = solver;
    this.sources = sources;
    this.targets = targets;
  }

  @SuppressWarnings("ReferenceEquality") // Two sets with equal contents are still two sets.
  boolean isOneSet() {
    return sources == targets;
  }

  boolean isEuclidean() {
    return solver.geometry().metric().equals(Metric.euclidean());
  }

  /** Whether a target is the source itself: it has the same id and the same coordinates. */
  boolean isSame(int source, int target) {
    return Arrays.equals(sources.points()[source], targets.points()[target])
        && sources.ids()[source].toString().equals(targets.ids()[target].toString());
  }

  /** The full solver. */
  List<Distance> solve(int[] from, int[] to) {
    return solver.get().solve(sources.at(from), targets.at(to)).stream().map(Distance::of).toList();
  }

  /** For each point its distance from itself, whose status says whether it can be an end. */
  List<Distance> check(double[][] points) {
    return solver.get().solve(points, points).stream().map(Distance::of).toList();
  }

  /** The finite targets by rising bound, for a finite source: all, or at least so many. */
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
    double[][] others = images();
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

  /** The routes over the model's neighbour graph, which it must have. */
  synchronized GraphTable graphTable() {
    if (graphTable == null) {
      graphTable = new GraphTable(this);
    }
    return graphTable;
  }

  private synchronized NeighbourTree tree() {
    if (tree == null) {
      tree = new NeighbourTree(targets.points(), targets.finite().toArray());
    }
    return tree;
  }

  private synchronized double[][] images() {
    if (images == null) {
      Metric metric = solver.geometry().metric();
      double[][] decoded = new double[targets.size()][];
      for (int first = 0; first < decoded.length; first += DECODED_TOGETHER) {
        int end = Math.min(decoded.length, first + DECODED_TOGETHER);
        double[][] batch = metric.decode(Arrays.copyOfRange(targets.points(), first, end));
        requireRoom(8L * batch[0].length * decoded.length);
        System.arraycopy(batch, 0, decoded, first, batch.length);
      }
      images = decoded;
    }
    return images;
  }

  private static void requireRoom(long bytes) {
    if (2 * bytes > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          ("Under this metric --top-k holds all decoded targets, which is too much for the heap."
                  + " Give each JVM %d GB, as with GEODESIC_HEAP.")
              .formatted(2 * bytes / 900_000_000 + 1));
    }
  }
}
