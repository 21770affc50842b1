package geodesic.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import geodesic.Moons;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(strings = {"v2", "v3"})
class RoughGeodesicsTest {
  private static final double[][] POINTS = Moons.POINTS;

  private final ManifoldModel model;

  RoughGeodesicsTest(String format) {
    model = Moons.model(Moons.MODEL.resolveSibling(format));
  }

  private GeodesicSolver solver(Metric metric, boolean bridges) {
    return new GeodesicSolver(model, metric, SolverOptions.defaults().withBridgeGaps(bridges));
  }

  @Test
  void aPathFollowsItsStrandAndIsNoPolylineThroughSamples() {
    Geodesic path = solver(Metric.euclidean(), false).solve(Moons.onArc(0.2), Moons.onArc(2.2));
    assertThat(path.status()).isEqualTo(Status.CONVERGED);
    assertThat(path.length()).isBetween(0.9 * 2, 1.15 * 2);
    for (double[] node : path.path()) {
      assertThat(Math.hypot(node[0], node[1])).isBetween(0.78, 1.15);
      assertThat(Moons.stray(node)).isBetween(1e-3, 0.25);
    }
    assertThat(leastOffsetFromChords(path.path())).isGreaterThan(1e-3);
  }

  @Test
  void aResampledPolylineThroughSamplesIsRecognised() {
    Polyline route =
        Polyline.of(
            new double[][] {Moons.onArc(0.2), POINTS[3], POINTS[40], POINTS[7], Moons.onArc(2.2)});
    double[][] nodes = new double[17][];
    Arrays.setAll(nodes, k -> route.at(route.placeAt(route.length() * k / 16)));

    // Its nodes miss the samples themselves, so only the distance to the chords shows what it is.
    assertThat(Arrays.stream(nodes).mapToDouble(Moons::stray)).allMatch(stray -> stray > 1e-3);
    assertThat(leastOffsetFromChords(nodes)).isLessThan(1e-6);
  }

  /**
   * The least distance from an inner node to a chord between two of the samples and the path's
   * ends. It is 0 for any polyline through samples, wherever the nodes lie on it.
   */
  private static double leastOffsetFromChords(double[][] nodes) {
    double[][] corners =
        Stream.concat(Arrays.stream(POINTS), Stream.of(nodes[0], nodes[nodes.length - 1]))
            .toArray(double[][]::new);
    double least = Double.POSITIVE_INFINITY;
    for (int k = 1; k + 1 < nodes.length; k++) {
      double[] node = nodes[k];
      double[] squares =
          Arrays.stream(corners).mapToDouble(c -> Vectors.squaredDistance(node, c)).toArray();
      for (int a = 0; a < corners.length; a++) {
        for (int b = 0; b < a; b++) {
          double chord = Vectors.squaredDistance(corners[a], corners[b]);
          least = Math.min(least, Vectors.squaredDistanceToChord(squares[a], squares[b], chord));
        }
      }
    }
    return Math.sqrt(least);
  }

  @Test
  void joinedPairsConvergeEvenlyAndAloneAsInABatch() {
    double[][] sources = Arrays.copyOfRange(POINTS, 0, 60);
    double[][] targets = Arrays.copyOfRange(POINTS, 370, 430);
    GeodesicSolver solver = solver(Metric.euclidean(), false);
    List<Geodesic> paths = solver.solve(sources, targets);
    for (int i = 0; i < sources.length; i++) {
      double[][] nodes = paths.get(i).path();
      var chords =
          IntStream.range(1, nodes.length)
              .mapToDouble(k -> Vectors.distance(nodes[k - 1], nodes[k]))
              .summaryStatistics();
      assertThat(paths.get(i).status()).isEqualTo(Status.CONVERGED);
      assertThat(chords.getMax() / chords.getMin()).isLessThan(1.25);
      assertThat(paths.get(i).length())
          .isGreaterThanOrEqualTo(Vectors.distance(sources[i], targets[i]) - 1e-9)
          .isEqualTo(solver.solve(sources[i], targets[i]).length());
    }
  }

  @Test
  void diffusionIsASymmetricMetricThatKeepsAStrandTogether() {
    GeodesicSolver solver = solver(Metric.diffusion(), false);
    int ownNearer = 0;
    for (int i = 0; i < 100; i++) {
      double[] a = POINTS[i];
      double[] own = POINTS[100 + i];
      double[] other = POINTS[400 + i];
      double within = solver.solve(a, own).length();
      double across = solver.solve(a, other).length();
      assertThat(solver.solve(own, a).length()).isEqualTo(within);
      assertThat(across).isLessThanOrEqualTo(within + solver.solve(own, other).length());
      ownNearer += within < across ? 1 : 0;
    }
    assertThat(ownNearer).isGreaterThanOrEqualTo(97);
    assertThat(solver.solve(Moons.onArc(0.1), Moons.onArc(3)).length())
        .isLessThan(solver.solve(Moons.onArc(0.1), POINTS[400]).length());
  }

  @Test
  void aGapIsUnreachableOrRanksBehindAllElse() {
    for (Metric metric : List.of(Metric.euclidean(), Metric.diffusion())) {
      assertThat(solver(metric, false).solve(POINTS[0], POINTS[820]).status())
          .isEqualTo(Status.UNREACHABLE);
      GeodesicSolver bridging = solver(metric, true);
      Geodesic bridged = bridging.solve(POINTS[0], POINTS[820]);
      assertThat(bridged.status()).isEqualTo(Status.NOT_CONVERGED);
      for (int i = 1; i < 800; i += 16) {
        assertThat(bridging.solve(POINTS[0], POINTS[i]).length()).isLessThan(bridged.length());
      }
    }
  }

  @Test
  void aFarEndIsOffTheManifoldAndAnOldModelHasNoDiffusion() throws IOException {
    assertThat(
            solver(Metric.diffusion(), false)
                .solve(POINTS[0], new double[] {0, 0, 3, 0, 0, 0})
                .status())
        .isEqualTo(Status.OFF_MANIFOLD);
    ManifoldModel old = ManifoldModel.load(Moons.MODEL.resolveSibling("v1"));
    assertThatThrownBy(() -> new GeodesicSolver(old, Metric.diffusion(), SolverOptions.defaults()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("Train a model");
  }

  @Test
  void aMetricThatDoublesAllLengthsDoublesTheDistance() {
    Metric doubled =
        Metric.pullback(
            points ->
                Arrays.stream(points)
                    .map(point -> Vectors.plus(point, 1, point))
                    .toArray(double[][]::new));
    assertThat(
            solver(doubled, false).solve(POINTS[3], POINTS[500]).length()
                / solver(Metric.euclidean(), false).solve(POINTS[3], POINTS[500]).length())
        .isCloseTo(2, within(0.05));
  }
}
