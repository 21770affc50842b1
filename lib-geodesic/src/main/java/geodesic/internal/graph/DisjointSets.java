package geodesic.internal.graph;

import java.util.stream.IntStream;

/** Union-find over the numbers from 0. */
final class DisjointSets {
  private final int[] parents;

  DisjointSets(int size) {
    parents = IntStream.range(0, size).toArray();
  }

  int find(int member) {
    int at = member;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** Unites the sets of two members, and returns whether they were different sets. */
  boolean join(int a, int b) {
    int rootA = find(a);
    int rootB = find(b);
    parents[rootA] = rootB;
    return rootA != rootB;
  }
}
