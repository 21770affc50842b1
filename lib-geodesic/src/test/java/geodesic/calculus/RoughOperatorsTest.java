package geodesic.calculus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.Moons;
import geodesic.internal.linalg.Vectors;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(strings = {"v2", "v3"})
class RoughOperatorsTest {
  private static final double[][] POINTS = Moons.POINTS;
  private final ManifoldModel model;
  private final Calculus calculus;

  RoughOperatorsTest(String format) {
    model = Moons.model(Moons.MODEL.resolveSibling(format));
    calculus = new Calculus(model);
  }

  @Test
  void projectionsLieNearerToTheArcThanItsPointsDo() {
    double[][] points = Arrays.copyOf(POINTS, 100);
    double before = Arrays.stream(points).mapToDouble(RoughOperatorsTest::offArc).sum();
    List<Projection> projections = calculus.project(points);
    assertThat(projections.stream().mapToDouble(one -> offArc(one.point())).sum())
        .isLessThan(0.7 * before);
    for (int i = 0; i < points.length; i++) {
      assertThat(projections.get(i).distance())
          .isEqualTo(Vectors.distance(points[i], projections.get(i).point()));
    }
  }

  private static double offArc(double[] point) {
    return Vectors.distance(point, Moons.onArc(Math.atan2(point[1], point[0])));
  }

  @Test
  void aShotAlongALogarithmEndsAtItsTarget() {
    double[][] sources = Arrays.copyOfRange(POINTS, 0, 30);
    double[][] targets = Arrays.copyOfRange(POINTS, 385, 415);
    List<Logarithm> logs = calculus.log(sources, targets);
    List<Shot> shots =
        calculus.shoot(sources, logs.stream().map(Logarithm::velocity).toArray(double[][]::new));
    List<Geodesic> paths = new GeodesicSolver(model).solve(sources, targets);
    for (int i = 0; i < sources.length; i++) {
      assertThat(logs.get(i).status()).isEqualTo(Status.CONVERGED);
      assertThat(Vectors.norm(logs.get(i).velocity()) / paths.get(i).length())
          .isCloseTo(1, within(0.05));
      assertThat(Vectors.distance(shots.get(i).end(), targets[i]))
          .isLessThan(0.05 * paths.get(i).length());
    }
  }

  @Test
  void aShotSlidesAlongTheEdgeOrStopsAtIt() {
    double[] top = Moons.onArc(Math.PI / 2);
    List<Shot> shots =
        calculus.shoot(
            new double[][] {top, top}, new double[][] {{-1.6, 0, 0, 0, 0, 0}, {0, 0, 3, 0, 0, 0}});
    Shot slid = shots.get(0);
    assertThat(Moons.stray(Vectors.plus(top, -1.6, new double[] {1, 0, 0, 0, 0, 0})))
        .isGreaterThan(0.25);
    assertThat(slid.status()).isEqualTo(Status.CONVERGED);
    assertThat(slid.message()).contains("slides");
    assertThat(slid.end()[0]).isLessThan(-0.7);
    assertThat(Arrays.asList(slid.path())).allMatch(node -> Moons.stray(node) < 0.25);
    assertThat(shots.get(1).status()).isEqualTo(Status.OFF_MANIFOLD);
    assertThat(Moons.stray(shots.get(1).end())).isLessThan(0.25);
  }

  @Test
  void theMeanOfAHalfCircleIsAtItsTopAndNotInsideIt() {
    Mean mean = calculus.mean(List.<double[][]>of(Arrays.copyOf(POINTS, 150))).get(0);
    assertThat(mean.status()).isEqualTo(Status.CONVERGED);
    assertThat(Vectors.distance(mean.point(), Moons.onArc(Math.PI / 2))).isLessThan(0.35);
    assertThat(Moons.stray(mean.point())).isLessThan(0.25);
  }

  @Test
  void theMeanOfTwoPointsIsHalfwayAlongTheArc() {
    Mean mean =
        calculus
            .mean(List.<double[][]>of(new double[][] {Moons.onArc(0.3), Moons.onArc(2.8)}))
            .get(0);
    assertThat(mean.status()).isEqualTo(Status.CONVERGED);
    assertThat(Math.atan2(mean.point()[1], mean.point()[0])).isBetween(1.35, 1.75);
  }

  @Test
  void anAnalogyRepeatsAStepAndBadRequestsGetAStatus() {
    double[][] a = {Moons.onArc(1.3), {Double.NaN, 0, 0, 0, 0, 0}, POINTS[820]};
    double[][] b = {Moons.onArc(1.5), POINTS[0], POINTS[0]};
    double[][] c = {Moons.onArc(1.5), POINTS[0], POINTS[0]};
    List<Shot> answers = calculus.analogy(a, b, c);
    assertThat(Vectors.distance(answers.get(0).end(), Moons.onArc(1.7))).isLessThan(0.15);
    assertThat(answers)
        .extracting(Shot::status)
        .containsExactly(Status.CONVERGED, Status.INVALID, Status.UNREACHABLE);
  }
}
