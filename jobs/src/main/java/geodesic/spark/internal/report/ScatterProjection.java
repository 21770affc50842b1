package geodesic.spark.internal.report;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Maps points into the unit ball of three dimensions: by their own axes if they have at most three,
 * else by their principal axes. One common scale keeps shapes true.
 */
final class ScatterProjection {
  static final int AXES = 3;

  // Axes that this many rounds do not separate hold nearly equal variance, so either draws as well.
  private static final int POWER_ROUNDS = 50;

  // A few far points would otherwise shrink the rest to a dot.
  private static final double SHARE_IN_VIEW = 0.995;

  /** Finer than any screen, and short in the page. */
  private static final double STEPS_PER_RADIUS = 1e4;

  /** What is left of a vector below this share of its length is a rounding error. */
  private static final double ROUNDING = 1e-10;

  private final double[] centre;
  private final double[][] axes;
  private final double radius;
  private final double varianceShown;

  /** Fits the view to finite points of one dimension. There must be at least one. */
  ScatterProjection(List<double[]> points) {
    int dimension = points.get(0).length;
    centre = new double[dimension];
    Arrays.setAll(centre, i -> points.stream().mapToDouble(p -> p[i]).average().orElseThrow());
    List<double[]> centred = points.stream().map(this::centred).toList();
    axes = new double[AXES][dimension];
    for (int k = 0; k < Math.min(AXES, dimension); k++) {
      if (dimension <= AXES) {
        axes[k][k] = 1;
      } else {
        axes[k] = principalAxis(centred, k);
      }
    }
    double[] squares =
        centred.stream().map(this::project).mapToDouble(p -> Vectors.dot(p, p)).sorted().toArray();
    double total = centred.stream().mapToDouble(p -> Vectors.dot(p, p)).sum();
    varianceShown = total > 0 ? Arrays.stream(squares).sum() / total : 1;
    double edge = squares[(int) Math.round(SHARE_IN_VIEW * (squares.length - 1))];
    radius = edge > 0 ? Math.sqrt(edge) : 1;
  }

  /** A point's three coordinates, to the precision that a screen can show. */
  double[] place(double[] point) {
    return Arrays.stream(project(centred(point)))
        .map(value -> Math.rint(STEPS_PER_RADIUS * value / radius) / STEPS_PER_RADIUS)
        .toArray();
  }

  double varianceShown() {
    return varianceShown;
  }

  /** Power iteration, away from the axes found before. Zero if no variance is left. */
  private double[] principalAxis(List<double[]> centred, int index) {
    double[] axis = new SplittableRandom(index).doubles(centre.length, -1, 1).toArray();
    for (int round = 0; round < POWER_ROUNDS; round++) {
      double[] next = new double[axis.length];
      for (double[] point : centred) {
        Vectors.add(next, Vectors.dot(point, axis), point);
      }
      double before = Vectors.norm(next);
      for (int earlier = 0; earlier < index; earlier++) {
        Vectors.add(next, -Vectors.dot(next, axes[earlier]), axes[earlier]);
      }
      double length = Vectors.norm(next);
      if (!(length > ROUNDING * before)) {
        return new double[axis.length];
      }
      axis = Arrays.stream(next).map(value -> value / length).toArray();
    }
    return axis;
  }

  private double[] centred(double[] point) {
    return Vectors.minus(point, centre);
  }

  private double[] project(double[] centred) {
    return Arrays.stream(axes).mapToDouble(axis -> Vectors.dot(axis, centred)).toArray();
  }
}
