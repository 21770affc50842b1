package geodesic.internal.shells;

import geodesic.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What all shapes of a mesh share.
 *
 * @param edges the two vertices of each
 * @param sides for each triangle, the edges that lie opposite its three vertices
 */
record Topology(int vertices, int[][] triangles, int[][] edges, int[][] sides, Hinge[] hinges) {
  /**
   * Two triangles on one edge.
   *
   * @param vertices the edge's two, and then the far corner of each triangle
   */
  record Hinge(int edge, int first, int second, int[] vertices) {}

  /**
   * The topology of some triangles, which may face either way. Where more than two share an edge,
   * each forms a hinge with the next.
   */
  static Topology of(int vertices, int[][] triangles) {
    Map<Long, Integer> numbers = new HashMap<>();
    List<int[]> edges = new ArrayList<>();
    // For each edge, the last triangle that had it, and that triangle's far corner.
    List<int[]> wings = new ArrayList<>();
    List<Hinge> hinges = new ArrayList<>();
    int[][] sides = new int[triangles.length][3];
    for (int t = 0; t < triangles.length; t++) {
      for (int i = 0; i < 3; i++) {
        int from = Math.min(triangles[t][(i + 1) % 3], triangles[t][(i + 2) % 3]);
        int to = Math.max(triangles[t][(i + 1) % 3], triangles[t][(i + 2) % 3]);
        int edge = numbers.computeIfAbsent((long) from * vertices + to, key -> edges.size());
        int[] wing = {t, triangles[t][i]};
        sides[t][i] = edge;
        if (edge == edges.size()) {
          edges.add(new int[] {from, to});
          wings.add(wing);
        } else {
          int[] last = wings.set(edge, wing);
          hinges.add(new Hinge(edge, last[0], t, new int[] {from, to, last[1], wing[1]}));
        }
      }
    }
    return new Topology(
        vertices, triangles, edges.toArray(int[][]::new), sides, hinges.toArray(Hinge[]::new));
  }

  /** Refuses a mesh that can move at no cost other than as a whole. */
  void requireOnePiece() {
    boolean[] used = new boolean[vertices];
    Arrays.stream(triangles).flatMapToInt(Arrays::stream).forEach(v -> used[v] = true);
    for (int v = 0; v < vertices; v++) {
      if (!used[v]) {
        throw new BadInputException(
            "Vertex %d of the mesh (counted from 1) is in no triangle with an area. Remove it."
                .formatted(v + 1));
      }
    }
    int[][] joints = new int[hinges.length][];
    Arrays.setAll(joints, h -> new int[] {hinges[h].first, hinges[h].second});
    if (CuthillMcKee.of(triangles.length, joints).reachedFrom(0).size() < triangles.length) {
      throw new BadInputException(
          "The mesh falls into pieces that share no edge, so nothing holds them together. Merge"
              + " vertices that lie on each other, or give one piece.");
    }
  }

  /** The sets of vertices that one term of the energy depends on. */
  int[][] stencils() {
    int[][] stencils = Arrays.copyOf(triangles, triangles.length + hinges.length);
    for (int h = 0; h < hinges.length; h++) {
      stencils[triangles.length + h] = hinges[h].vertices;
    }
    return stencils;
  }
}
