package geodesic.internal.graph;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A two-level bounding volume hierarchy of balls. They are grouped in bunches, each enclosed by one
 * larger ball, so that a query skips most of them. This is no nearest-neighbour search: it finds
 * the ball that a point or a chord is deepest in, which need not have the nearest centre.
 */
final class BallIndex {
  /** The most balls in a bunch. Near the square root of their number, both levels cost the same. */
  private static final int BUNCH = 64;

  private final double[][] centres;
  private final double[] radii;
  private final List<Bunch> bunches = new ArrayList<>();
  private final PointIndex middles;

  private record Bunch(int[] members, PointIndex index, double[] middle, double radius) {}

  /** A ball, and how far a point is inside it. */
  record Deepest(double[] centre, double depth) {}

  /** There must be at least one ball. */
  BallIndex(double[][] centres, double[] radii) {
    this.centres = centres;
    this.radii = radii;
    divide(IntStream.range(0, centres.length).toArray());
    middles = new PointIndex(bunches.stream().map(Bunch::middle).toArray(double[][]::new));
  }

  /**
   * Splits the balls in two along their widest direction, until each part is small enough for a
   * bunch.
   */
  private void divide(int[] members) {
    double[][] points = Arrays.stream(members).mapToObj(n -> centres[n]).toArray(double[][]::new);
    double[] middle = new double[points[0].length];
    Arrays.stream(points).forEach(point -> Vectors.add(middle, 1.0 / points.length, point));
    if (members.length <= BUNCH) {
      double radius =
          Arrays.stream(members)
              .mapToDouble(n -> Vectors.distance(middle, centres[n]) + radii[n])
              .max()
              .orElseThrow();
      bunches.add(new Bunch(members, new PointIndex(points), middle, radius));
      return;
    }
    double[] furthest =
        Collections.max(
            Arrays.asList(points),
            Comparator.comparingDouble(point -> Vectors.squaredDistance(point, middle)));
    double[] line = Vectors.minus(furthest, middle);
    int[] sorted =
        Arrays.stream(members)
            .boxed()
            .sorted(Comparator.comparingDouble(n -> Vectors.dot(line, centres[n])))
            .mapToInt(n -> n)
            .toArray();
    divide(Arrays.copyOf(sorted, sorted.length / 2));
    divide(Arrays.copyOfRange(sorted, sorted.length / 2, sorted.length));
  }

  /** The ball that a point is deepest in, or nearest to. */
  Deepest deepest(double[] point) {
    float[] toMiddles = middles.squaredDistances(point);
    int first = 0;
    for (int b = 1; b < toMiddles.length; b++) {
      first = toMiddles[b] < toMiddles[first] ? b : first;
    }
    int deepest = 0;
    double depth = Double.NEGATIVE_INFINITY;
    for (int turn = 0; turn < toMiddles.length; turn++) {
      // The nearest bunch swaps turns with bunch 0, since its result rules out most of the others.
      int b = turn;
      if (turn == 0) {
        b = first;
      } else if (turn == first) {
        b = 0;
      }
      Bunch bunch = bunches.get(b);
      if (isDeeper(toMiddles[b], bunch.radius, depth)) {
        float[] squared = bunch.index.squaredDistances(point);
        for (int i = 0; i < squared.length; i++) {
          if (isDeeper(squared[i], radii[bunch.members[i]], depth)) {
            deepest = bunch.members[i];
            depth = radii[deepest] - Math.sqrt(squared[i]);
          }
        }
      }
    }
    return new Deepest(centres[deepest], depth);
  }

  /** How deep a chord goes into any ball; 0 if it meets none. */
  double depthOnChord(double[] from, double[] to) {
    double chord = Vectors.squaredDistance(from, to);
    float[] start = middles.squaredDistances(from);
    float[] end = middles.squaredDistances(to);
    double depth = 0;
    for (int b = 0; b < start.length; b++) {
      Bunch bunch = bunches.get(b);
      if (isDeeper(Vectors.squaredDistanceToChord(start[b], end[b], chord), bunch.radius, depth)) {
        float[] before = bunch.index.squaredDistances(from);
        float[] after = bunch.index.squaredDistances(to);
        for (int i = 0; i < before.length; i++) {
          double squared = Vectors.squaredDistanceToChord(before[i], after[i], chord);
          if (isDeeper(squared, radii[bunch.members[i]], depth)) {
            depth = radii[bunch.members[i]] - Math.sqrt(squared);
          }
        }
      }
    }
    return depth;
  }

  /** Whether radius - distance exceeds a depth. The test avoids the square root. */
  private static boolean isDeeper(double squaredDistance, double radius, double depth) {
    return radius > depth && squaredDistance < (radius - depth) * (radius - depth);
  }
}
