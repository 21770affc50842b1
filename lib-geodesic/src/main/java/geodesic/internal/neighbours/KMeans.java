package geodesic.internal.neighbours;

import geodesic.internal.network.Floats;
import java.util.Arrays;

/**
 * Lloyd's algorithm for k-means, for the cells of an index. Those need only be compact, so a few
 * rounds do.
 */
final class KMeans {
  private static final int ROUNDS = 3;

  /** The centres are fitted to so many points each. */
  private static final int POINTS_PER_CENTRE = 32;

  private KMeans() {}

  /** The first of some points in random order: as many as it takes to fit so many centres. */
  static float[][] fittedPoints(float[][] points, int count) {
    return Arrays.copyOf(points, Math.min(points.length, POINTS_PER_CENTRE * count));
  }

  /** Fits so many centres to some points in random order. */
  static float[][] centres(float[][] points, int count) {
    float[][] centres = Arrays.copyOf(points, count);
    float[][] some = fittedPoints(points, count);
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
    return centres;
  }

  /** Each point's nearest centre. */
  static int[] assign(float[][] points, float[][] centres) {
    return Arrays.stream(new PointGroups(centres).nearestInParallel(points, 1))
        .mapToInt(found -> found.point(0))
        .toArray();
  }
}
