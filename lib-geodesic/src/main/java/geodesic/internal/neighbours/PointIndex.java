package geodesic.internal.neighbours;

import java.util.Arrays;

/**
 * Nearest neighbours by a full scan. The sets are a few thousand points in up to hundreds of
 * dimensions, where a scan that the compiler vectorises beats a tree.
 *
 * <p>The other indexes do other work. {@link NeighbourTree} lists neighbours exactly and for as
 * long as the caller asks, and {@link InvertedIndex} finds most of them among millions of points.
 */
public final class PointIndex {
  private final float[][] columns;
  private final int size;

  public PointIndex(double[][] points) {
    size = points.length;
    columns = new float[points[0].length][size];
    for (int i = 0; i < size; i++) {
      for (int f = 0; f < columns.length; f++) {
        columns[f][i] = (float) points[i][f];
      }
    }
  }

  /** The squared distance from a point to each indexed point. */
  public float[] squaredDistances(double[] point) {
    float[] sums = new float[size];
    for (int f = 0; f < columns.length; f++) {
      accumulate(sums, columns[f], (float) point[f]);
    }
    return sums;
  }

  private static void accumulate(float[] sums, float[] column, float value) {
    for (int i = 0; i < sums.length; i++) {
      float difference = column[i] - value;
      sums[i] += difference * difference;
    }
  }

  /** The index of the nearest point. */
  public int nearest(double[] point) {
    float[] distances = squaredDistances(point);
    int nearest = 0;
    float least = distances[0];
    for (int i = 1; i < size; i++) {
      if (distances[i] < least) {
        least = distances[i];
        nearest = i;
      }
    }
    return nearest;
  }

  /** The indices of the nearest points, nearest first; all of them if there are too few. */
  public int[] nearest(double[] point, int count) {
    float[] distances = squaredDistances(point);
    int[] best = new int[Math.min(count, size)];
    float[] bestDistances = new float[best.length];
    Arrays.fill(bestDistances, Float.POSITIVE_INFINITY);
    int last = best.length - 1;
    for (int i = 0; i < size; i++) {
      if (distances[i] < bestDistances[last]) {
        int at = last;
        for (; at > 0 && bestDistances[at - 1] > distances[i]; at--) {
          best[at] = best[at - 1];
          bestDistances[at] = bestDistances[at - 1];
        }
        best[at] = i;
        bestDistances[at] = distances[i];
      }
    }
    return best;
  }
}
