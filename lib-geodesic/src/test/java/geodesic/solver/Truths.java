package geodesic.solver;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.DistanceFunction;
import geodesic.manifold.Manifold;
import geodesic.metric.Decoder;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Geometries whose distances are known in closed form. */
final class Truths {
  private Truths() {}

  static Decoder each(UnaryOperator<double[]> map) {
    return points -> Arrays.stream(points).map(map).toArray(double[][]::new);
  }

  static double angle(double[] a, double[] b) {
    return Math.acos(Math.min(1, Vectors.dot(Vectors.unit(a), Vectors.unit(b))));
  }

  /** A linear map. The directions of its images are a sphere again, stretched unevenly. */
  static double[] sheared(double[] z) {
    return new double[] {2 * z[0] + z[1], z[1], 0.7 * z[2] + 0.3 * z[0]};
  }

  /** Between normal distributions, each a mean and a log variance: a hyperbolic distance. */
  static double fisherRao(double[] a, double[] b) {
    double s = Math.exp(a[1] / 2);
    double t = Math.exp(b[1] / 2);
    double x = 1 + (Math.pow(a[0] - b[0], 2) / 2 + (s - t) * (s - t)) / (2 * s * t);
    return Math.sqrt(2) * Math.log(x + Math.sqrt(x * x - 1));
  }

  static double[][] box(int count, long seed, double... halfWidths) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] points = new double[count][];
    Arrays.setAll(
        points, i -> Arrays.stream(halfWidths).map(w -> w * random.nextDouble(-1, 1)).toArray());
    return points;
  }

  /** The relative errors of the pairs that some points form, in rising order. All must converge. */
  static double[] errors(
      GeodesicSolver solver, double[][] points, ToDoubleBiFunction<double[], double[]> truth) {
    int count = points.length / 2;
    var results =
        solver.solve(Arrays.copyOf(points, count), Arrays.copyOfRange(points, count, 2 * count));
    return IntStream.range(0, count)
        .mapToDouble(
            i -> {
              Geodesic result = results.get(i);
              if (result.status() != Status.CONVERGED) {
                throw new AssertionError("Pair " + i + " is " + result);
              }
              double exact = truth.applyAsDouble(points[i], points[count + i]);
              return Math.abs(result.length() / exact - 1);
            })
        .sorted()
        .toArray();
  }

  /** A manifold from its projection. */
  record Projected(int dimension, double resolution, UnaryOperator<double[]> projection)
      implements Manifold {
    @Override
    public void residuals(double[][] points, double[][] residuals) {
      for (int i = 0; i < points.length; i++) {
        double[] residual = Vectors.minus(points[i], projection.apply(points[i]));
        System.arraycopy(residual, 0, residuals[i], 0, dimension);
      }
    }
  }

  /** The distance to a manifold, times a slope and rounded as a network's would be. */
  record Distance(Manifold manifold, double slope) implements DistanceFunction {
    @Override
    public int dimension() {
      return manifold.dimension();
    }

    @Override
    public double resolution() {
      return manifold.resolution();
    }

    @Override
    public double[] distances(double[][] points) {
      double[][] residuals = Vectors.zeros(points.length, dimension());
      manifold.residuals(points, residuals);
      return Arrays.stream(residuals).mapToDouble(r -> (float) (slope * Vectors.norm(r))).toArray();
    }
  }

  /** Each four coordinates scaled to length 1. */
  static double[] quaternions(double[] z) {
    double[] unit = z.clone();
    for (int at = 0; at < z.length; at += 4) {
      System.arraycopy(Vectors.unit(Arrays.copyOfRange(z, at, at + 4)), 0, unit, at, 4);
    }
    return unit;
  }

  static double betweenQuaternions(double[] a, double[] b) {
    double sum = 0;
    for (int at = 0; at < a.length; at += 4) {
      sum +=
          Math.pow(angle(Arrays.copyOfRange(a, at, at + 4), Arrays.copyOfRange(b, at, at + 4)), 2);
    }
    return Math.sqrt(sum);
  }
}
