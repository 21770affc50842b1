package geodesic.internal.neighbours;

import geodesic.internal.network.Floats;
import java.util.Arrays;

/** Lloyd's algorithm, for the cells of an index. They need to be compact, and not optimal. */
final class KMeans {
  private static final int ROUNDS = 3;

  /** The centres are fitted to so many points each, and then all points are assigned once. */
  private static final int POINTS_PER_CENTRE = 32;

  private KMeans() {}

  /** The cell of each of some points in random order. */
  static int[] cells(float[][] points, int count) {
    float[][] centres = Arrays.copyOf(points, count);
    float[][] some = Arrays.copyOf(points, Math.min(points.length, POINTS_PER_CENTRE * count));
    for (int round = 0; round < ROUNDS; round++) {
      int[] cells = assign(some, centres);
      int[] sizes = new int[count];
      for (int i = 0; i < some.length; i++) {
        int cell = cells[i];
        if (sizes[cell]++ == 0) {
          centres[cell] = new float[some[i].length];
        }
        float share = 1f / sizes[cell];
        Floats.combine(centres[cell], 1 - share, centres[cell], share, some[i]);
      }
    }
    return assign(points, centres);
  }

  private static int[] assign(float[][] points, float[][] centres) {
    return Arrays.stream(points)
        .parallel()
        .mapToInt(
            point -> {
              Nearest nearest = new Nearest(1);
              for (int cell = 0; cell < centres.length; cell++) {
                nearest.offer(cell, Floats.squaredDistance(point, centres[cell]));
              }
              return nearest.point(0);
            })
        .toArray();
  }
}
