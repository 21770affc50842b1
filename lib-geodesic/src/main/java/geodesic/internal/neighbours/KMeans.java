package geodesic.internal.neighbours;

import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Lloyd's algorithm, for the cells of an index. They need to be compact, and not optimal. */
final class KMeans {
  private static final int ROUNDS = 3;

  /** The centres are fitted to so many points each. */
  private static final int POINTS_PER_CENTRE = 32;

  private static final int POINTS_PER_THREAD = 1024;

  private KMeans() {}

  /** The first of some points in random order, which are enough to fit so many centres. */
  static float[][] fittedPoints(float[][] points, int count) {
    return Arrays.copyOf(points, Math.min(points.length, POINTS_PER_CENTRE * count));
  }

  /** So many centres of some points in random order. */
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
    PointGroups groups = new PointGroups(centres);
    return IntStream.rangeClosed(0, (points.length - 1) / POINTS_PER_THREAD)
        .parallel()
        .map(batch -> batch * POINTS_PER_THREAD)
        .mapToObj(
            first ->
                Arrays.copyOfRange(
                    points, first, Math.min(points.length, first + POINTS_PER_THREAD)))
        .flatMapToInt(
            batch -> Arrays.stream(groups.nearest(batch, 1)).mapToInt(found -> found.point(0)))
        .toArray();
  }
}
