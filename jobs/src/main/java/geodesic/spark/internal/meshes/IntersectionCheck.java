package geodesic.spark.internal.meshes;

import geodesic.internal.shells.SelfIntersections;
import geodesic.internal.shells.SelfIntersections.Crossing;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Tells whether a shape passes through itself. Scanned and modelled meshes often cross in every
 * pose, as at the eyes or under the arms, and that is forgiven.
 *
 * @param usual the triangles that cross in most of the given meshes
 */
public record IntersectionCheck(int[][] triangles, Set<Crossing> usual) {
  /** Learns what is usual from some meshes with the same triangles. */
  public static IntersectionCheck of(List<Mesh> meshes) {
    Map<Crossing, Integer> counts = new HashMap<>();
    for (Mesh mesh : meshes) {
      SelfIntersections.of(mesh.coordinates(), mesh.triangles())
          .forEach(crossing -> counts.merge(crossing, 1, Integer::sum));
    }
    counts.values().removeIf(count -> 2 * count <= meshes.size());
    return new IntersectionCheck(meshes.get(0).triangles(), Set.copyOf(counts.keySet()));
  }

  /** Whether a shape has a crossing that is not usual. */
  public boolean occurIn(double[] coordinates) {
    return !trianglesIn(coordinates).isEmpty();
  }

  /** The positions in the mesh of the triangles that take part in such crossings. */
  public BitSet trianglesIn(double[] coordinates) {
    BitSet found = new BitSet();
    for (Crossing crossing : SelfIntersections.of(coordinates, triangles)) {
      if (!usual.contains(crossing)) {
        found.set(crossing.first());
        found.set(crossing.second());
      }
    }
    return found;
  }
}
