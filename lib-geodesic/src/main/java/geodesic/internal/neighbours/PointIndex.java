package geodesic.internal.neighbours;

import geodesic.internal.network.Floats;
import java.util.Arrays;

/**
 * A full scan for single queries, in plain loops that the JIT compiler vectorises. It serves sets
 * of up to a few thousand points, such as the landmarks.
 */
public final class PointIndex implements NeighbourSearch {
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
    return squaredDistances(Floats.of(point));
  }

  private float[] squaredDistances(float[] point) {
    float[] sums = new float[size];
    for (int f = 0; f < columns.length; f++) {
      accumulate(sums, columns[f], point[f]);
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

  /**
   * The indices of the nearest points, nearest first; all of them if there are too few. Index 0
   * fills the ranks whose distance overflows.
   */
  public int[] nearest(double[] point, int count) {
    int[] found = nearest(Floats.of(point), count).points();
    int wanted = Math.min(count, size);
    return found.length == wanted ? found : Arrays.copyOf(found, wanted);
  }

  @Override
  public Nearest nearest(float[] query, int count) {
    float[] squares = squaredDistances(query);
    Nearest nearest = new Nearest(Math.min(count, size));
    float bound = nearest.bound();
    for (int i = 0; i < size; i++) {
      if (squares[i] < bound) {
        nearest.offer(i, squares[i]);
        bound = nearest.bound();
      }
    }
    return nearest;
  }

  @Override
  public Nearest[] nearest(float[][] queries, int count) {
    return Arrays.stream(queries).map(query -> nearest(query, count)).toArray(Nearest[]::new);
  }
}
