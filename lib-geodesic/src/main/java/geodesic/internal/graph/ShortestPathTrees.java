package geodesic.internal.graph;

import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The shortest-path tree from each landmark, computed when first needed and then cached. The
 * landmarks are few enough for that. Safe for many threads.
 */
final class ShortestPathTrees {
  /** The length of a run of landmarks whose distances fill one cache line. */
  private static final int RUN = 16;

  /** A bound on float distances is widened by this factor, so that rounding loses no landmark. */
  private static final float ROUNDING = 1.001f;

  /**
   * Distances from one landmark, and for each landmark the next one on the way back to it.
   *
   * @param floors the least distance in each run of landmarks
   */
  record Tree(float[] distances, short[] towardsRoot, float[] floors) {
    /**
     * The landmarks whose distances from the two roots differ by at most a band, and add up to at
     * most a limit. Whole runs are skipped by their least distances, which works best if the
     * landmarks of a run lie close together.
     */
    int[] halfwayTo(Tree other, float limit, float band) {
      float furthest = ROUNDING * (limit + band) / 2;
      int[] found = new int[4 * RUN];
      int count = 0;
      for (int run = 0; run < floors.length; run++) {
        float here = floors[run];
        float there = other.floors[run];
        int isTooFar =
            signOf(furthest - here) | signOf(furthest - there) | signOf(limit - (here + there));
        if (isTooFar != 0) {
          continue;
        }
        if (count + RUN > found.length) {
          found = Arrays.copyOf(found, 2 * found.length);
        }
        for (int v = run * RUN; v < Math.min(distances.length, (run + 1) * RUN); v++) {
          // This is "if (sum <= limit && difference <= band) found[count++] = v" without a branch.
          float sum = distances[v] + other.distances[v];
          float difference = Math.abs(distances[v] - other.distances[v]);
          int isRejected = signOf(limit - sum) | signOf(band - difference);
          found[count] = v;
          count += 1 + isRejected;
        }
      }
      return Arrays.copyOf(found, count);
    }

    /**
     * Returns -1 for a negative value, and else 0. It replaces comparisons whose branches would
     * often be mispredicted.
     */
    private static int signOf(float value) {
      return Float.floatToRawIntBits(value) >> 31;
    }
  }

  private final Graph graph;
  private final float[] weights;
  private final SearchPool searches;
  private final AtomicReferenceArray<Tree> trees;

  ShortestPathTrees(int size, List<Edge> edges) {
    Graph.WithLengths built =
        Graph.of(
            size,
            action -> edges.forEach(edge -> action.accept(edge.from(), edge.to(), edge.length())));
    graph = built.graph();
    weights = built.lengths();
    searches = new SearchPool(() -> new Dijkstra(built.graph(), built.lengths()));
    trees = new AtomicReferenceArray<>(size);
  }

  Graph graph() {
    return graph;
  }

  float weight(int link) {
    return weights[link];
  }

  Tree from(int root) {
    Tree tree = trees.get(root);
    if (tree == null) {
      tree = searches.lend(search -> grow(search, root));
      trees.set(root, tree);
    }
    return tree;
  }

  private static Tree grow(Dijkstra search, int root) {
    search.start(root);
    search.finish();
    float[] distances = Floats.of(search.distances());
    short[] towardsRoot = new short[distances.length];
    float[] floors = new float[(distances.length + RUN - 1) / RUN];
    Arrays.fill(floors, Float.POSITIVE_INFINITY);
    for (int v = 0; v < distances.length; v++) {
      boolean hasParent = v != root && Float.isFinite(distances[v]);
      towardsRoot[v] = (short) (hasParent ? search.parent(v) : v);
      floors[v / RUN] = Math.min(floors[v / RUN], distances[v]);
    }
    return new Tree(distances, towardsRoot, floors);
  }
}
