package geodesic.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.manifold.Torus;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AnalyticGeodesicsTest {
  private static final Sphere SPHERE = new Sphere(3, 2);
  private static final Torus TORUS = new Torus(0.7, 0.3);
  private static final ManifoldModel ON_SPHERE = ManifoldModel.of(SPHERE, SPHERE.sample(3000, 1));
  private static final ManifoldModel ON_TORUS = ManifoldModel.of(TORUS, TORUS.sample(5000, 1));
  private static final GeodesicSolver SOLVER = new GeodesicSolver(ON_SPHERE);
  private static final double[] POLE = {0, 0, 2};
  private static final double[] EQUATOR = {2, 0, 0};

  private static GeodesicSolver solver(ManifoldModel model, SolverOptions options) {
    return new GeodesicSolver(model, Metric.euclidean(), options);
  }

  private static double[] onTorus(double around, double over) {
    double reach = 0.7 + 0.3 * Math.cos(over);
    return new double[] {reach * Math.cos(around), reach * Math.sin(around), 0.3 * Math.sin(over)};
  }

  @Property(tries = 100, seed = "9")
  void pathsOnASphereAreEvenlySpacedGreatCircles(@ForAll long seed) {
    double[][] ends = SPHERE.sample(2, seed);
    double angle = Math.acos(Vectors.dot(ends[0], ends[1]) / 4);
    Geodesic result = SOLVER.solve(ends[0], ends[1]);
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.length() / (2 * angle)).isCloseTo(1, within(1e-3));
    assertThat(result.energy() / Math.pow(16 * 4 * Math.sin(angle / 32), 2))
        .isCloseTo(1, within(2e-3));
    assertThat(result.path()).hasNumberOfRows(17);
    assertThat(result.path()[0]).containsExactly(ends[0]);
    assertThat(result.path()[16]).containsExactly(ends[1]);
    for (int k = 0; k <= 16; k++) {
      assertThat(Vectors.norm(result.path()[k])).isCloseTo(2, within(2e-3));
      assertThat(Vectors.distance(result.path()[k], ends[0]))
          .isCloseTo(4 * Math.sin(angle * k / 32), within(0.02));
    }
  }

  @Test
  void theMultipliersMeetTheConstraintFarBetterThanThePenaltyAloneCould() {
    Geodesic result =
        solver(ON_SPHERE, SolverOptions.defaults().withTolerance(1e-14)).solve(POLE, EQUATOR);
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    // The springs pull with 0.02, which would move a node by 1e-6 against the highest penalty.
    for (double[] node : result.path()) {
      assertThat(Vectors.norm(node)).isCloseTo(2, within(1e-8));
    }
    assertThat(result.iterations()).isLessThan(20);
  }

  @Test
  void theTorusHasItsKnownGeodesics() {
    GeodesicSolver solver = new GeodesicSolver(ON_TORUS);
    assertThat(solver.solve(onTorus(0, Math.PI), onTorus(3, Math.PI)).length())
        .isCloseTo(3 * 0.4, within(1e-3));
    assertThat(solver.solve(onTorus(1, 0.2), onTorus(1, 3.2)).length())
        .isCloseTo(3 * 0.3, within(1e-3));
    assertThat(solver.solve(onTorus(0, 0), onTorus(1.2, 0)).length()).isCloseTo(1.2, within(1e-3));
    // Past its conjugate point, the outer equator is no longer the shortest way.
    assertThat(solver.solve(onTorus(0, 0), onTorus(3, 0)).length()).isLessThan(2.5);
  }

  @Test
  void pathsOnTheTorusKeepClairautsConstantAndAreAsLongBothWays() {
    GeodesicSolver solver =
        solver(ON_TORUS, SolverOptions.defaults().withSegments(48).withTolerance(1e-8));
    double[][] from = TORUS.sample(25, 2);
    double[][] to = TORUS.sample(25, 3);
    List<Geodesic> there = solver.solve(from, to);
    List<Geodesic> back = solver.solve(to, from);
    for (int i = 0; i < from.length; i++) {
      double[][] path = there.get(i).path();
      double step = there.get(i).length() / 48;
      var momenta =
          IntStream.range(0, 48)
              .mapToDouble(k -> (path[k][0] * path[k + 1][1] - path[k][1] * path[k + 1][0]) / step)
              .summaryStatistics();
      assertThat(momenta.getMax() - momenta.getMin()).isLessThan(3e-3);
      assertThat(back.get(i).length()).isCloseTo(there.get(i).length(), within(1e-4));
    }
  }

  @Test
  void aPairsResultDoesNotDependOnItsBatch() {
    double[][] from = SPHERE.sample(100, 4);
    double[][] to = SPHERE.sample(100, 5);
    List<Geodesic> together = SOLVER.solve(from, to);
    for (int i = 0; i < from.length; i += 7) {
      assertThat(SOLVER.solve(from[i], to[i]).path()).isDeepEqualTo(together.get(i).path());
    }
  }

  @Test
  void fewSegmentsDoNotCostTheLengthButAChordOffTheDataIsReported() {
    for (int segments : new int[] {1, 2, 5, 300}) {
      Geodesic result =
          solver(ON_SPHERE, SolverOptions.defaults().withSegments(segments)).solve(POLE, EQUATOR);
      assertThat(result.status())
          .isEqualTo(segments == 1 ? Status.NOT_CONVERGED : Status.CONVERGED);
      assertThat(result.path()).hasNumberOfRows(segments + 1);
      assertThat(result.length()).isCloseTo(Math.PI, within(1e-3));
    }
  }

  @Test
  void identicalAndNearlyIdenticalEndsHaveTheirOwnDistance() {
    for (double angle : new double[] {0, 1e-12, 1e-7, 1e-3, 0.02, 0.1}) {
      Geodesic result =
          SOLVER.solve(POLE, new double[] {2 * Math.sin(angle), 0, 2 * Math.cos(angle)});
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.path()).hasNumberOfRows(17);
      assertThat(result.length()).isCloseTo(2 * angle, within(2e-3 * angle));
    }
  }

  @Test
  void antipodesAreHalfACircleApart() {
    for (double[] point : SPHERE.sample(20, 6)) {
      Geodesic result = SOLVER.solve(point, Vectors.plus(point, -2, point));
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.length() / (2 * Math.PI)).isCloseTo(1, within(2e-3));
    }
  }

  @Test
  void endsFarFromTheDataOrNotFiniteGetAStatusAndNoPath() {
    for (double[] far : new double[][] {{0, 0, 0}, {0, 3.5, 0}, {1e30, 0, 0}, {1e300, 1e300, 0}}) {
      Geodesic result = SOLVER.solve(POLE, far);
      assertThat(result.status()).isEqualTo(Status.OFF_MANIFOLD);
      assertThat(result.message()).contains("target");
      assertThat(result.path()).isEmpty();
      assertThat(result.length()).isNaN();
    }
    for (double bad : new double[] {Double.NaN, Double.NEGATIVE_INFINITY}) {
      Geodesic result = SOLVER.solve(new double[] {0, bad, 2}, POLE);
      assertThat(result.status()).isEqualTo(Status.INVALID);
      assertThat(result.message()).contains("source");
    }
  }

  @Test
  void tooFewStepsAreReportedWithTheBestPathFound() {
    Geodesic result =
        solver(ON_SPHERE, SolverOptions.defaults().withMaxIterations(1)).solve(POLE, EQUATOR);
    assertThat(result.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(result.message()).contains("tolerance");
    assertThat(result.length()).isBetween(3.1, 3.6);
  }

  @Test
  void aWrongDimensionIsRefused() {
    assertThatThrownBy(() -> SOLVER.solve(POLE, new double[4]))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("4 coordinates");
  }
}
