package geodesic.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.energy.FixedEnds;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PaperSolverTest {
  private static final Sphere SPHERE = new Sphere(3, 1);
  private static final ManifoldModel GLOBE = ManifoldModel.of(SPHERE, SPHERE.sample(1000, 1));
  private static final SolverOptions PAPER =
      SolverOptions.defaults().withAlgorithm(Algorithm.PAPER);
  private static final double[] FROM = {1, 0, 0};
  private static final double[] TO = {Math.cos(2), 0.6 * Math.sin(2), 0.8 * Math.sin(2)};

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 7, 16})
  void findsTheDiscreteGeodesicWithExactlyKSegments(int segments) {
    Geodesic result =
        new GeodesicSolver(GLOBE, Metric.euclidean(), PAPER.withSegments(segments)).solve(FROM, TO);
    double chords = 2 * segments * Math.sin(1.0 / segments);
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.length()).isCloseTo(chords, withinPercentage(0.01));
    assertThat(result.energy()).isCloseTo(chords * chords, withinPercentage(0.02));
    for (double[] node : result.path()) {
      assertThat(Vectors.norm(node)).isCloseTo(1, within(1e-4));
    }
  }

  @Test
  void followsAMetric() {
    Metric metric = Metric.spherical(Truths.each(Truths::sheared), 3);
    assertThat(new GeodesicSolver(GLOBE, metric, PAPER).solve(FROM, TO).length())
        .isCloseTo(Truths.angle(Truths.sheared(FROM), Truths.sheared(TO)), withinPercentage(0.01));
  }

  @Test
  void aPenaltyThatIsTooLowEndsWithoutConverging() {
    Geodesic result =
        new GeodesicSolver(GLOBE, Metric.euclidean(), PAPER.withPenalties(1.5, 2)).solve(FROM, TO);
    assertThat(result.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(result.message()).contains("highest penalty");
    assertThat(result.residual()).isGreaterThan(1e-3);
  }

  @Test
  void startsFromTheJumpAtTheMiddle() {
    assertThat(new FixedEnds(FROM, TO).jump(5))
        .isEqualTo(new double[][] {FROM, FROM, FROM, TO, TO, TO});
  }
}
