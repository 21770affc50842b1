package geodesic.internal.shells;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds where a mesh passes through itself, by sweep and prune of its triangles' bounding boxes
 * along one axis.
 */
public final class SelfIntersections {
  /**
   * Four points are coplanar within float32's rounding if their volume is under this share of an
   * edge's cube. Such triangles only touch.
   */
  private static final double FLAT = 1e-5;

  private SelfIntersections() {}

  /** Two triangles by their positions in the mesh, the earlier one first. */
  public record Crossing(int first, int second) {}

  /** The triangles that cross each other. Those that share a vertex never count. */
  public static Set<Crossing> of(double[] positions, int[][] triangles) {
    double[][] boxes =
        Arrays.stream(triangles).map(t -> box(positions, t)).toArray(double[][]::new);
    int[] order =
        IntStream.range(0, boxes.length)
            .boxed()
            .sorted(Comparator.comparingDouble(t -> boxes[t][0]))
            .mapToInt(t -> t)
            .toArray();
    Set<Crossing> crossings = new HashSet<>();
    for (int i = 0; i < order.length; i++) {
      int s = order[i];
      for (int j = i + 1; j < order.length && boxes[order[j]][0] <= boxes[s][3]; j++) {
        int t = order[j];
        if (overlap(boxes[s], boxes[t])
            && !touch(triangles[s], triangles[t])
            && (pierces(positions, triangles[s], triangles[t])
                || pierces(positions, triangles[t], triangles[s]))) {
          crossings.add(new Crossing(Math.min(s, t), Math.max(s, t)));
        }
      }
    }
    return crossings;
  }

  /** A triangle's bounding box: the least x, y and z, and then the greatest. */
  private static double[] box(double[] positions, int[] corners) {
    double[] box = new double[6];
    for (int axis = 0; axis < 3; axis++) {
      double a = positions[3 * corners[0] + axis];
      double b = positions[3 * corners[1] + axis];
      double c = positions[3 * corners[2] + axis];
      box[axis] = Math.min(a, Math.min(b, c));
      box[3 + axis] = Math.max(a, Math.max(b, c));
    }
    return box;
  }

  private static boolean overlap(double[] a, double[] b) {
    return a[1] <= b[4] && b[1] <= a[4] && a[2] <= b[5] && b[2] <= a[5];
  }

  private static boolean touch(int[] one, int[] other) {
    for (int corner : one) {
      if (corner == other[0] || corner == other[1] || corner == other[2]) {
        return true;
      }
    }
    return false;
  }

  /** Whether an edge of one triangle has its ends on both sides of another, and goes through it. */
  private static boolean pierces(double[] x, int[] one, int[] other) {
    for (int i = 0; i < 3; i++) {
      int p = one[i];
      int q = one[(i + 1) % 3];
      double above = volume(x, other[0], other[1], other[2], p);
      double below = volume(x, other[0], other[1], other[2], q);
      if (above * below < 0
          && Math.min(Math.abs(above), Math.abs(below))
              > FLAT * Math.pow(Vector3.between(x, p, q).norm(), 3)) {
        double a = volume(x, p, q, other[0], other[1]);
        double b = volume(x, p, q, other[1], other[2]);
        double c = volume(x, p, q, other[2], other[0]);
        if (Math.min(a, Math.min(b, c)) >= 0 || Math.max(a, Math.max(b, c)) <= 0) {
          return true;
        }
      }
    }
    return false;
  }

  /** Six times the signed volume of a tetrahedron. */
  private static double volume(double[] x, int a, int b, int c, int d) {
    return Vector3.normal(x, a, b, c).dot(Vector3.between(x, a, d));
  }
}
