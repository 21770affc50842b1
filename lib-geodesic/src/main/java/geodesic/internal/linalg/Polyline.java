package geodesic.internal.linalg;

import java.util.function.ToDoubleBiFunction;

/**
 * Points joined by straight pieces, with the cumulative length at each.
 *
 * @param points two or more
 * @param reached for each point, the length before it
 */
public record Polyline(double[][] points, double[] reached) {

  /**
   * If two of the four points are this many times closer than the mean, a cubic through them
   * overshoots, and the interpolation is linear.
   */
  private static final double UNEVEN = 4;

  /** The line through the points, with pieces as long as their chords. */
  public static Polyline of(double[][] points) {
    return of(points, points, Vectors::distance);
  }

  /** The line through the points, with pieces as long as the distances between their images. */
  public static Polyline of(
      double[][] points, double[][] images, ToDoubleBiFunction<double[], double[]> distance) {
    double[] reached = new double[points.length];
    for (int i = 1; i < points.length; i++) {
      reached[i] = reached[i - 1] + distance.applyAsDouble(images[i - 1], images[i]);
    }
    return new Polyline(points, reached);
  }

  public double length() {
    return reached[reached.length - 1];
  }

  /** The place at a given length from the start: a point's index plus a fraction of its piece. */
  public double placeAt(double length) {
    int low = 0;
    int high = reached.length - 1;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (reached[middle] <= length) {
        low = middle;
      } else {
        high = middle;
      }
    }
    double piece = reached[high] - reached[low];
    return low + (piece > 0 ? Scalars.clamp((length - reached[low]) / piece, 0, 1) : 0);
  }

  /** The point at a place. */
  public double[] at(double place) {
    return interpolate(points, place);
  }

  /**
   * The point at a length from the start, on the Lagrange cubic through the four points around it.
   */
  public double[] smoothlyAt(double length) {
    double place = placeAt(length);
    int first = Math.max(0, Math.min((int) place - 1, points.length - 4));
    int end = Math.min(points.length, first + 4);
    double mean = (reached[end - 1] - reached[first]) / (end - 1 - first);
    double[] point = points[first].clone();
    for (int i = first + 1; i < end; i++) {
      if (!(reached[i] - reached[i - 1] > mean / UNEVEN)) {

        return at(place);
      }
      double weight = 1;
      for (int j = first; j < end; j++) {
        weight *= j == i ? 1 : (length - reached[j]) / (reached[i] - reached[j]);
      }
      Vectors.add(point, weight, Vectors.minus(points[i], points[first]));
    }
    return point;
  }

  /** The linear interpolation of vectors at a fractional index. */
  public static double[] interpolate(double[][] vectors, double place) {
    int piece = Math.min((int) place, vectors.length - 2);
    return Vectors.between(vectors[piece], vectors[piece + 1], place - piece);
  }
}
