package geodesic.solver;

import static geodesic.solver.Truths.each;
import static geodesic.solver.Truths.errors;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.metric.Decoder;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MetricGeodesicsTest {
  private static final Sphere SPHERE = new Sphere(3, 1);
  private static final ManifoldModel GLOBE = ManifoldModel.of(SPHERE, SPHERE.sample(2000, 1));
  private static final ManifoldModel SHEET =
      ManifoldModel.of(
          new Truths.Projected(3, 0.1, z -> new double[] {z[0], z[1], 0}),
          Truths.box(2000, 1, 2, 2, 0));
  private static final double[] WEST = {-1.5, 0, 0};
  private static final double[] EAST = {1.5, 0, 0};

  private static GeodesicSolver solver(ManifoldModel model, Metric metric) {
    return new GeodesicSolver(model, metric, SolverOptions.defaults());
  }

  private static double shearedAngle(double[] a, double[] b) {
    return Truths.angle(Truths.sheared(a), Truths.sheared(b));
  }

  @Test
  void lengthsFollowAnUnevenlyStretchedSphere() {
    Decoder sheared = each(Truths::sheared);
    Metric distanceAlone = (a, b) -> Math.pow(shearedAngle(a, b), 2);
    for (Metric metric :
        List.of(
            Metric.pullback(each(z -> Vectors.unit(Truths.sheared(z)))),
            Metric.spherical(sheared, 3),
            distanceAlone)) {
      double[] errors =
          errors(solver(GLOBE, metric), SPHERE.sample(30, 2), MetricGeodesicsTest::shearedAngle);
      assertThat(errors[errors.length - 1]).isLessThan(1e-3);
    }
  }

  @Test
  void rotationsTurnTwiceAsFarAsTheirQuaternions() {
    Metric metric = Metric.rotations(each(z -> new double[] {2, z[0], z[1], 0}), 4);
    double[] errors =
        errors(
            solver(SHEET, metric),
            Truths.box(20, 2, 1.3, 1.3, 0),
            (a, b) -> 2 * Truths.angle(new double[] {2, a[0], a[1]}, new double[] {2, b[0], b[1]}));
    assertThat(errors[errors.length - 1]).isLessThan(1e-3);
  }

  @Test
  void divergencesGiveTheFisherRaoDistanceOverRootTwo() {
    Metric normal = Metric.gaussianKl(each(z -> Arrays.copyOf(z, 2)));
    double[] errors =
        errors(
            solver(SHEET, normal),
            Truths.box(30, 3, 1, 1, 0),
            (a, b) -> Truths.fisherRao(a, b) / Math.sqrt(2));
    assertThat(errors[errors.length - 1]).isLessThan(1e-3);

    double kappa = 2000;
    double information = kappa * (1 / Math.tanh(kappa) - 1 / kappa);
    Metric directional =
        Metric.vonMisesFisherKl(each(z -> new double[] {z[0], z[1], z[2], Math.log(kappa)}), 3);
    errors =
        errors(
            solver(GLOBE, directional),
            SPHERE.sample(10, 4),
            (a, b) -> Truths.angle(a, b) * Math.sqrt(information / 2));
    assertThat(errors[errors.length - 1]).isLessThan(1e-3);
  }

  @Test
  void segmentsAreEvenInTheMetricAndTheEnergyIsTheirs() {
    UnaryOperator<double[]> stretch = z -> new double[] {Math.exp(z[0]), z[1]};
    for (int segments : new int[] {1, 5, 16, 40}) {
      Geodesic result =
          new GeodesicSolver(
                  SHEET,
                  Metric.pullback(each(stretch)),
                  SolverOptions.defaults().withSegments(segments))
              .solve(WEST, EAST);
      double length = Math.exp(1.5) - Math.exp(-1.5);
      assertThat(result.length()).isCloseTo(length, withinPercentage(0.05));
      assertThat(result.energy()).isCloseTo(length * length, withinPercentage(0.3));
      for (int k = 0; k < segments; k++) {
        assertThat(Math.exp(result.path()[k + 1][0]) - Math.exp(result.path()[k][0]))
            .isCloseTo(length / segments, withinPercentage(10));
      }
    }
  }

  @Test
  void routesGoAroundAHillThatTheStraightLineWouldBalanceOn() {
    Decoder hill = each(z -> new double[] {z[0], z[1], 5 * Math.exp(-8 * Vectors.dot(z, z))});
    Geodesic result = solver(SHEET, Metric.pullback(hill)).solve(WEST, EAST);
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.length()).isBetween(3.2, 3.6);
  }

  @Test
  void aDecoderThatWindsBetweenTheNodesIsMeasuredInFull() {
    Decoder helix = each(z -> new double[] {Math.cos(12 * z[0]), Math.sin(12 * z[0]), z[0], z[1]});
    Geodesic result = solver(SHEET, Metric.pullback(helix)).solve(WEST, new double[] {1.5, 1, 0});
    assertThat(result.length()).isCloseTo(Math.sqrt(9 * 145 + 1), withinPercentage(0.3));
    assertThat(result.path()).hasDimensions(17, 3);
    assertThat(result.segmentsNeeded()).isGreaterThan(16);
  }

  @Test
  void aDecoderThatRoundsToBytesStillGivesItsGeodesics() {
    double[][] mixing = Truths.box(300, 5, 1, 1, 1);
    UnaryOperator<double[]> smooth =
        z -> Vectors.coordinates(mixing, new double[] {20 * Math.exp(z[0]), 30 * z[1], 9});
    UnaryOperator<double[]> bytes = z -> Arrays.stream(smooth.apply(z)).map(Math::rint).toArray();
    double[][] points = Truths.box(12, 6, 1.2, 1.2, 0);
    points[6] = Vectors.plus(points[0], 0.1, EAST);
    for (ManifoldModel model : List.of(SHEET, ManifoldModel.unconstrained(3, 0.1))) {
      double[] errors =
          errors(
              solver(model, Metric.pullback(each(bytes))),
              points,
              (a, b) -> Vectors.distance(bytes.apply(a), bytes.apply(b)));
      assertThat(errors[errors.length - 1]).isLessThan(0.01);
    }
  }

  @Test
  void largeImagesAreDecodedAFewAtATime() {
    int size = 100_000;
    AtomicInteger largestCall = new AtomicInteger();
    Decoder large =
        points -> {
          largestCall.accumulateAndGet(points.length, Math::max);
          return each(z -> Arrays.copyOf(z, size)).decode(points);
        };
    Sphere circle = new Sphere(2, 1);
    GeodesicSolver solver =
        solver(ManifoldModel.of(circle, circle.sample(1000, 1)), Metric.pullback(large));
    assertThat(largestCall.getAndSet(0)).isLessThan(100);
    assertThat(errors(solver, circle.sample(4, 2), Truths::angle)[1]).isLessThan(1e-3);
    assertThat(largestCall.get()).isLessThan(16);
  }

  @Test
  void solversOfOneModelAndMetricShareTheWeights() {
    AtomicInteger decoded = new AtomicInteger();
    Metric metric =
        Metric.pullback(
            points -> {
              decoded.addAndGet(points.length);
              return points;
            });
    solver(GLOBE, metric);
    int first = decoded.getAndSet(0);
    solver(GLOBE, metric);
    assertThat(decoded.get()).isLessThan(first / 5);
  }

  @Test
  void aMetricThatFailsSomewhereCostsOnlyThePairsThatMeetIt() {
    UnaryOperator<double[]> throwing =
        z -> {
          if (Math.abs(z[0] - 1) < 0.3) {
            throw new IllegalStateException("out of range");
          }
          return z;
        };
    UnaryOperator<double[]> undefined =
        z -> Math.abs(z[0] - 1) < 0.3 ? new double[] {Double.NaN, 0, 0} : z;
    double[][] sources = {WEST, WEST, {1, 1, 0}, WEST};
    double[][] targets = {{0, 1, 0}, EAST, WEST, {1, 0, 0}};
    for (ManifoldModel model : List.of(SHEET, ManifoldModel.unconstrained(3, 0.1))) {
      for (UnaryOperator<double[]> decoder : List.of(throwing, undefined)) {
        List<Geodesic> results =
            solver(model, Metric.pullback(each(decoder))).solve(sources, targets);
        assertThat(results.get(0).length()).isCloseTo(Math.hypot(1.5, 1), withinPercentage(0.05));
        assertThat(results.subList(1, 4))
            .allMatch(result -> result.status() == Status.INVALID && result.path().length == 0);
        assertThat(results.get(1).message()).contains("on the way");
        assertThat(results.get(2).message()).contains("source");
        assertThat(results.get(3).message()).contains("target");
        assertThat(results.get(3).message().contains("out of range"))
            .isEqualTo(decoder.equals(throwing));
      }
    }
  }

  @Test
  void aMetricThatFailsEverywhereIsRefusedWithItsCause() {
    Metric broken =
        (a, b) -> {
          throw new ArithmeticException("no such luck");
        };
    assertThatThrownBy(() -> solver(GLOBE, broken))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no such luck");
  }

  @Test
  void aConstantDecoderAndEqualEndsGiveLengthZero() {
    for (ManifoldModel model : List.of(SHEET, ManifoldModel.unconstrained(3, 0.1))) {
      Geodesic constant =
          solver(model, Metric.pullback(each(z -> new double[2]))).solve(WEST, EAST);
      Geodesic equal = solver(model, Metric.gaussianKl(points -> points, 1)).solve(WEST, WEST);
      for (Geodesic result : List.of(constant, equal)) {
        assertThat(result.status()).as("%s", result).isEqualTo(Status.CONVERGED);
        assertThat(result.length()).isZero();
      }
    }
  }

  @Test
  void resultsDependOnNeitherTheBatchNorTheThread() {
    GeodesicSolver solver = solver(GLOBE, Metric.spherical(each(Truths::sheared), 3));
    double[][] sources = SPHERE.sample(12, 7);
    double[][] targets = SPHERE.sample(12, 8);
    assertThat(
            IntStream.range(0, 12)
                .parallel()
                .mapToObj(i -> solver.solve(sources[i], targets[i]))
                .map(Geodesic::length))
        .isEqualTo(solver.solve(sources, targets).stream().map(Geodesic::length).toList());
  }
}
