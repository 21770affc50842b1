package geodesic.internal.graph;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Shorts;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Lower bounds on distances, for A* search. This is the ALT method of Goldberg and Harrelson
 * (2005): by the triangle inequality, two vertices are at least as far apart as their distances
 * from a third differ. Those third vertices are called anchors here, since our landmarks are
 * something else.
 *
 * <p>The distances are kept in 16 bits. They are measured with weights that were rounded down to
 * whole quanta, and then clamped. Neither step lets them differ across a link by more than its
 * weight, so the bounds are consistent and the search stays exact. Safe for many threads.
 */
public final class TriangleBounds {
  /**
   * Each doubling of the anchors spares a search about 40% of its vertices, but slows each bound.
   */
  private static final int MOST_ANCHORS = 128;

  /** A large graph gets fewer anchors, to keep near so many distances (64 MB). */
  private static final int MOST_DISTANCES = 1 << 25;

  /** The share of the vertices whose distances set the quantum, so that outliers do not. */
  private static final double NEARLY_ALL = 0.99;

  private final int anchors;
  private final double quantum;

  /** As [vertex][anchor]. */
  private final short[] distances;

  /** The number of anchors for so many vertices. Each costs one search of the whole graph. */
  static int anchors(int vertices) {
    int fitting = MOST_DISTANCES / vertices / Shorts.STEP * Shorts.STEP;
    return Math.max(Shorts.STEP, Math.min(MOST_ANCHORS, fitting));
  }

  /**
   * Places each anchor as far as possible from the earlier ones. Every piece gets anchors of its
   * own, and one search serves an anchor of each.
   *
   * @param pieces for each vertex, the vertex that stands for its connected component
   * @param unit a power of two, of which all weights are multiples
   */
  TriangleBounds(Graph graph, double[] weights, int[] pieces, double unit) {
    int size = graph.size();
    int[] roots = Arrays.stream(pieces).distinct().toArray();
    Dijkstra exact = new Dijkstra(graph, weights);
    exact.start(roots, new double[roots.length]);
    exact.finish();
    // The quantum is a power of two, so that adding a bound to a distance rounds nothing.
    double range = 2 * Scalars.quantile(exact.distances().clone(), NEARLY_ALL);
    quantum = Math.max(unit, Math.scalb(1.0, Math.getExponent(range / Short.MAX_VALUE) + 1));
    anchors = anchors(size);
    distances = new short[Math.multiplyExact(size, anchors)];

    Dijkstra search = new Dijkstra(graph, Arrays.stream(weights).map(this::quanta).toArray());
    double[] toAnchors = Arrays.stream(exact.distances()).map(this::quanta).toArray();
    for (int anchor = 0; anchor < anchors; anchor++) {
      search.start(farthest(toAnchors, pieces, roots), new double[roots.length]);
      double median = 0;
      for (int settled = 0; search.open() > 0; settled++) {
        median = settled == size / 2 ? search.frontier() : median;
        search.step();
      }
      // An outlying anchor is far from all vertices, so the 16 bits are centred on the median.
      double offset = Math.max(0, median - (Short.MAX_VALUE >> 1));
      for (int vertex = 0; vertex < size; vertex++) {
        double distance = search.distances()[vertex];
        distances[vertex * anchors + anchor] = clamped(distance - offset);
        toAnchors[vertex] = Math.min(toAnchors[vertex], distance);
      }
    }
  }

  /** The vertex of each piece that has the largest distance. */
  private static int[] farthest(double[] distances, int[] pieces, int[] roots) {
    int[] byRoot = pieces.clone();
    for (int vertex = 0; vertex < pieces.length; vertex++) {
      if (distances[vertex] > distances[byRoot[pieces[vertex]]]) {
        byRoot[pieces[vertex]] = vertex;
      }
    }
    return Arrays.stream(roots).map(root -> byRoot[root]).toArray();
  }

  private double quanta(double weight) {
    return Math.floor(weight / quantum);
  }

  private static short clamped(double quanta) {
    return (short) Math.max(0, Math.min(Short.MAX_VALUE, (int) quanta));
  }

  /** For each vertex, a lower bound on its distance to a point that is linked to some vertices. */
  public IntToDoubleFunction towards(int[] vertices, double[] weights) {
    short[] lows = new short[anchors];
    short[] highs = new short[anchors];
    Arrays.fill(lows, Short.MAX_VALUE);
    for (int n = 0; n < vertices.length; n++) {
      int last = clamped(quanta(weights[n]));
      for (int anchor = 0; anchor < anchors; anchor++) {
        int distance = distances[vertices[n] * anchors + anchor];
        lows[anchor] = (short) Math.min(lows[anchor], distance + last);
        highs[anchor] = (short) Math.max(highs[anchor], distance - last);
      }
    }
    return vertex -> quantum * Shorts.largestExcess(distances, vertex * anchors, lows, highs);
  }
}
