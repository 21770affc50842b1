package geodesic.internal.neighbours;

import java.util.Arrays;

/**
 * The k nearest of the points that were offered, nearest first. Ties keep the order in which they
 * came.
 */
public final class Nearest {
  private final int[] points;
  private final float[] squares;
  private int size;

  /** An empty list that keeps so many points. */
  public Nearest(int capacity) {
    points = new int[capacity];
    squares = new float[capacity];
  }

  /** The squared distance that a point must be under to be kept. */
  public float bound() {
    return size < points.length ? Float.POSITIVE_INFINITY : squares[size - 1];
  }

  /** Offers a point at a squared distance. */
  public void offer(int point, float square) {
    if (!(square < bound())) {
      return;
    }
    int at = size < points.length ? size++ : size - 1;
    for (; at > 0 && squares[at - 1] > square; at--) {
      points[at] = points[at - 1];
      squares[at] = squares[at - 1];
    }
    points[at] = point;
    squares[at] = square;
  }

  public int size() {
    return size;
  }

  public int point(int rank) {
    return points[rank];
  }

  public float distance(int rank) {
    return (float) Math.sqrt(squares[rank]);
  }

  /** Replaces each point i by {@code numbers[i]}. */
  void rename(int[] numbers) {
    for (int rank = 0; rank < size; rank++) {
      points[rank] = numbers[points[rank]];
    }
  }

  /** The points, nearest first. */
  public int[] points() {
    return Arrays.copyOf(points, size);
  }
}
