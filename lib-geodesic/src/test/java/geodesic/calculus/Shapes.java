package geodesic.calculus;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.manifold.Torus;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.SolverOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Manifolds for the tests, and what is known of them in closed form. */
final class Shapes {
  static final Sphere UNIT = new Sphere(3, 1);
  static final Torus RING = new Torus(2, 1);
  static final ManifoldModel SPHERE = ManifoldModel.of(UNIT, UNIT.sample(3000, 1));
  static final ManifoldModel TORUS = ManifoldModel.of(RING, RING.sample(3000, 1));
  static final ManifoldModel PLANE = ManifoldModel.unconstrained(2, 0.05);
  static final ManifoldModel LEARNED = learnedSphere();

  /** The unit sphere between the equator and a hole of 0.5 radians around the north pole. */
  static final ManifoldModel BELT =
      ManifoldModel.of(
          UNIT,
          Arrays.stream(UNIT.sample(16000, 2))
              .filter(p -> p[2] > 0 && p[2] < Math.cos(0.5))
              .toArray(double[][]::new));

  /** Under this, {@link #PLANE} is the unit sphere. */
  static final Metric STEREOGRAPHIC = Metric.pullback(points -> map(points, Shapes::lifted));

  /** Under this, {@link #PLANE} holds a mean and a log-variance: a half-plane of curvature -1. */
  static final Metric GAUSSIAN = Metric.gaussianKl(points -> points);

  private Shapes() {}

  private static ManifoldModel learnedSphere() {
    try {
      return ManifoldModel.load(Path.of("src/test/resources/geodesic/model/v1"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static double[] at(double... coordinates) {
    return coordinates;
  }

  static double[][] one(double... coordinates) {
    return new double[][] {coordinates};
  }

  static double[][] map(double[][] points, UnaryOperator<double[]> function) {
    return Arrays.stream(points).map(function).toArray(double[][]::new);
  }

  static double[] times(double factor, double[] vector) {
    return Vectors.plus(new double[vector.length], factor, vector);
  }

  static double median(int count, IntToDoubleFunction value) {
    return Scalars.quantile(IntStream.range(0, count).mapToDouble(value).toArray(), 0.5);
  }

  static Calculus calculus(ManifoldModel model, int segments) {
    return calculus(model, Metric.euclidean(), segments);
  }

  static Calculus calculus(ManifoldModel model, Metric metric, int segments) {
    return new Calculus(model, metric, tight(segments));
  }

  static SolverOptions tight(int segments) {
    return SolverOptions.defaults()
        .withSegments(segments)
        .withTolerance(1e-12)
        .withMaxIterations(300);
  }

  /** The orders of convergence from 16 to 32 segments, and from 32 to 64. */
  static double[] orders(IntToDoubleFunction error) {
    double[] errors = IntStream.of(16, 32, 64).mapToDouble(error).toArray();
    return at(
        Math.log(errors[0] / errors[1]) / Math.log(2),
        Math.log(errors[1] / errors[2]) / Math.log(2));
  }

  /** The inverse of the stereographic projection. */
  static double[] lifted(double[] p) {
    double square = Vectors.dot(p, p);
    return times(1 / (1 + square), at(2 * p[0], 2 * p[1], square - 1));
  }

  /** Random tangents of one length at points of a unit sphere. */
  static double[][] tangents(double[][] points, double length, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return map(
        points, p -> times(length, Vectors.unit(tangent(p, Vectors.gaussian(p.length, random)))));
  }

  static double[] tangent(double[] point, double[] vector) {
    return Vectors.plus(vector, -Vectors.dot(vector, point), point);
  }

  static double[] sphereExp(double[] point, double[] velocity) {
    double angle = Vectors.norm(velocity);
    return Vectors.plus(times(Math.cos(angle), point), Math.sin(angle), Vectors.unit(velocity));
  }

  static double[] sphereLog(double[] from, double[] to) {
    double[] way = tangent(from, to);
    return times(Math.atan2(Vectors.norm(way), Vectors.dot(from, to)), Vectors.unit(way));
  }

  static double[] sphereTransport(double[] from, double[] to, double[] vector) {
    double share = Vectors.dot(to, vector) / (1 + Vectors.dot(from, to));
    return Vectors.plus(vector, -share, Vectors.plus(from, 1, to));
  }

  /** The point of {@link #RING} at an angle around the axis and one over the tube. */
  static double[] onTorus(double around, double over) {
    double reach = 2 + Math.cos(over);
    return at(reach * Math.cos(around), reach * Math.sin(around), Math.sin(over));
  }

  /** The velocity of a state: two angles and their rates. */
  static double[] torusVelocity(double[] s) {
    double[] ahead = onTorus(s[0] + 1e-6 * s[2], s[1] + 1e-6 * s[3]);
    return times(0.5e6, Vectors.minus(ahead, onTorus(s[0] - 1e-6 * s[2], s[1] - 1e-6 * s[3])));
  }

  /** The state after one unit of time, from the geodesic equation by Runge and Kutta. */
  static double[] torusFlow(double[] state) {
    UnaryOperator<double[]> rate =
        s -> {
          double reach = 2 + Math.cos(s[1]);
          double sine = Math.sin(s[1]);
          return at(s[2], s[3], 2 * sine / reach * s[2] * s[3], -reach * sine * s[2] * s[2]);
        };
    double[] s = state.clone();
    double h = 1e-3;
    for (int step = 0; step < 1000; step++) {
      double[] a = rate.apply(s);
      double[] b = rate.apply(Vectors.plus(s, h / 2, a));
      double[] c = rate.apply(Vectors.plus(s, h / 2, b));
      double[] d = rate.apply(Vectors.plus(s, h, c));
      Vectors.addRows(s, h / 6, at(1, 2, 2, 1), new double[][] {a, b, c, d});
    }
    return s;
  }
}
