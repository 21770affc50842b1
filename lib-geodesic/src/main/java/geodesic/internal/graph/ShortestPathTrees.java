package geodesic.internal.graph;

import geodesic.internal.graph.LandmarkGraph.Edge;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * Dijkstra's trees from each landmark, grown when first needed and kept. The landmarks are few
 * enough for that, unlike the samples that {@link Dijkstra} searches. Safe for many threads.
 */
final class ShortestPathTrees {
  /** The landmarks whose distances fill a cache line. */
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
     * most a limit. Few runs are read if each of them lies close together.
     */
    int[] halfwayTo(Tree other, float limit, float band) {
      float furthest = ROUNDING * (limit + band) / 2;
      int[] found = new int[4 * RUN];
      int count = 0;
      for (int run = 0; run < floors.length; run++) {
        float here = floors[run];
        float there = other.floors[run];
        if ((signOf(furthest - here) | signOf(furthest - there) | signOf(limit - (here + there)))
            < 0) {
          continue;
        }
        found = count + RUN <= found.length ? found : Arrays.copyOf(found, 2 * found.length);
        for (int v = run * RUN; v < Math.min(distances.length, (run + 1) * RUN); v++) {
          int spare = signOf(limit - (distances[v] + other.distances[v]));
          found[count] = v;
          count += 1 + (spare | signOf(band - Math.abs(distances[v] - other.distances[v])));
        }
      }
      return Arrays.copyOf(found, count);
    }

    /** -1 for a negative value, and else 0. Comparisons would often be mispredicted here. */
    private static int signOf(float value) {
      return Float.floatToRawIntBits(value) >> 31;
    }
  }

  private final int[][] neighbours;
  private final float[][] weights;
  private final AtomicReferenceArray<Tree> trees;

  ShortestPathTrees(int size, List<Edge> edges) {
    int[] degrees = new int[size];
    for (Edge edge : edges) {
      degrees[edge.from()]++;
      degrees[edge.to()]++;
    }
    neighbours = new int[size][];
    weights = new float[size][];
    Arrays.setAll(neighbours, i -> new int[degrees[i]]);
    Arrays.setAll(weights, i -> new float[degrees[i]]);
    for (Edge edge : edges) {
      link(edge.from(), --degrees[edge.from()], edge.to(), edge.length());
      link(edge.to(), --degrees[edge.to()], edge.from(), edge.length());
    }
    trees = new AtomicReferenceArray<>(size);
  }

  private void link(int from, int slot, int to, float weight) {
    neighbours[from][slot] = to;
    weights[from][slot] = weight;
  }

  int[] neighbours(int landmark) {
    return neighbours[landmark];
  }

  float[] weights(int landmark) {
    return weights[landmark];
  }

  Tree from(int root) {
    Tree tree = trees.get(root);
    if (tree == null) {
      tree = grow(root);
      trees.set(root, tree);
    }
    return tree;
  }

  private Tree grow(int root) {
    float[] distances = new float[neighbours.length];
    short[] towardsRoot = new short[neighbours.length];
    Arrays.fill(distances, Float.POSITIVE_INFINITY);
    distances[root] = 0;
    towardsRoot[root] = (short) root;
    Heap open = new Heap();
    open.push(0, root);
    while (open.size > 0) {
      long entry = open.pop();
      int at = (int) entry;
      if (Float.intBitsToFloat((int) (entry >>> 32)) == distances[at]) {
        relax(at, distances, towardsRoot, open);
      }
    }
    float[] floors = new float[(distances.length + RUN - 1) / RUN];
    Arrays.fill(floors, Float.POSITIVE_INFINITY);
    for (int v = 0; v < distances.length; v++) {
      floors[v / RUN] = Math.min(floors[v / RUN], distances[v]);
    }
    return new Tree(distances, towardsRoot, floors);
  }

  private void relax(int at, float[] distances, short[] towardsRoot, Heap open) {
    int[] next = neighbours[at];
    float[] steps = weights[at];
    float reached = distances[at];
    for (int n = 0; n < next.length; n++) {
      float distance = reached + steps[n];
      if (distance < distances[next[n]]) {
        distances[next[n]] = distance;
        towardsRoot[next[n]] = (short) at;
        open.push(distance, next[n]);
      }
    }
  }

  /** A binary heap without boxing. The bits of floats that are not negative sort as they do. */
  private static final class Heap {
    private long[] entries = new long[256];
    private int size;

    void push(float distance, int landmark) {
      if (size == entries.length) {
        entries = Arrays.copyOf(entries, 2 * size);
      }
      long entry = (long) Float.floatToRawIntBits(distance) << 32 | landmark;
      int at = size++;
      for (; at > 0 && entries[(at - 1) / 2] > entry; at = (at - 1) / 2) {
        entries[at] = entries[(at - 1) / 2];
      }
      entries[at] = entry;
    }

    long pop() {
      long least = entries[0];
      long entry = entries[--size];
      int at = 0;
      for (int child = 1; child < size; child = 2 * at + 1) {
        child += child + 1 < size && entries[child + 1] < entries[child] ? 1 : 0;
        if (entries[child] >= entry) {
          break;
        }
        entries[at] = entries[child];
        at = child;
      }
      entries[at] = entry;
      return least;
    }
  }
}
