package geodesic.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Edges, holes, gaps and thickness, with the projection that perfect training would give. */
class SampledGeodesicsTest {
  /** The paper's Gaussian-weighted barycentre of samples in the plane. */
  private record Barycentre(double[][] samples, double resolution) implements Manifold {
    @Override
    public int dimension() {
      return 2;
    }

    @Override
    public void residuals(double[][] points, double[][] residuals) {
      for (int i = 0; i < points.length; i++) {
        double least = Double.POSITIVE_INFINITY;
        for (double[] sample : samples) {
          least = Math.min(least, Vectors.squaredDistance(points[i], sample));
        }
        double total = 0;
        double[] sum = new double[2];
        for (double[] sample : samples) {
          double exponent =
              (least - Vectors.squaredDistance(points[i], sample)) / (2 * resolution * resolution);
          if (exponent > -25) {
            total += Math.exp(exponent);
            Vectors.add(sum, Math.exp(exponent), sample);
          }
        }
        System.arraycopy(Vectors.plus(points[i], -1 / total, sum), 0, residuals[i], 0, 2);
      }
    }
  }

  /** A shaken grid over the square from -1 to 1, which has no gaps by chance. */
  private static double[][] grid(int side, Predicate<double[]> inside) {
    SplittableRandom random = new SplittableRandom(side);
    return IntStream.range(0, side * side)
        .mapToObj(n -> new double[] {place(n / side, side, random), place(n % side, side, random)})
        .filter(inside)
        .toArray(double[][]::new);
  }

  private static double place(int cell, int side, SplittableRandom random) {
    return 2 * (cell + random.nextDouble(0.3, 0.7)) / side - 1;
  }

  private static GeodesicSolver solver(ManifoldModel model, SolverOptions options) {
    return new GeodesicSolver(model, Metric.euclidean(), options);
  }

  @Test
  void pathsGoRoundAHoleOnItsShorterSideAndStayOutOfIt() {
    double[][] samples = grid(60, p -> Vectors.norm(p) > 0.4);
    GeodesicSolver solver =
        new GeodesicSolver(ManifoldModel.of(new Barycentre(samples, 0.06), samples));
    for (double angle : new double[] {0.5, 2.4, 3, -3, -2.6}) {
      Geodesic result =
          solver.solve(
              new double[] {0.8, 0}, new double[] {0.8 * Math.cos(angle), 0.8 * Math.sin(angle)});
      double wrapped = Math.abs(angle) - 2 * Math.PI / 3;
      double exact = wrapped < 0 ? 1.6 * Math.sin(angle / 2) : 2 * Math.sqrt(0.48) + 0.4 * wrapped;
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.length() / exact).isCloseTo(1, within(0.01));
      assertThat(result.path()[8][1] * angle).isPositive();
      for (int k = 0; k < 16; k++) {
        assertThat(Vectors.norm(Vectors.between(result.path()[k], result.path()[k + 1], 0.5)))
            .isGreaterThan(0.37);
      }
    }
  }

  @Test
  void aSharpCornerIsNotCut() {
    double[][] samples = grid(80, p -> p[0] < 0 || p[1] < 0);
    GeodesicSolver solver =
        new GeodesicSolver(ManifoldModel.of(new Barycentre(samples, 0.07), samples));
    Geodesic result = solver.solve(new double[] {-0.1, 0.9}, new double[] {0.9, -0.1});
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.length() / (2 * Math.hypot(0.1, 0.9))).isCloseTo(1, within(0.02));
  }

  @Test
  void separateClustersAreUnreachableUnlessBridged() {
    double[][] samples = grid(40, p -> Math.abs(p[0]) > 0.5 && Math.abs(p[1]) < 0.3);
    ManifoldModel model = ManifoldModel.of(new Barycentre(samples, 0.06), samples);
    double[] left = {-0.8, 0};
    double[] right = {0.8, 0};
    Geodesic apart = new GeodesicSolver(model).solve(left, right);
    assertThat(apart.status()).isEqualTo(Status.UNREACHABLE);
    assertThat(apart.length()).isNaN();
    assertThat(new GeodesicSolver(model).solve(left, new double[] {-0.6, 0}).length())
        .isCloseTo(0.2, within(1e-3));

    Geodesic bridged =
        solver(model, SolverOptions.defaults().withBridgeGaps(true)).solve(left, right);
    assertThat(bridged.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(bridged.message()).contains("bridges 1 gap");
    assertThat(bridged.path()).hasNumberOfRows(17);
    assertThat(bridged.length()).isBetween(1.6, 2.0);
  }

  @Test
  void onANoisyHalfCircleTheRidgeKeepsToTheMiddleAndTheSupportToTheInside() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] samples =
        Stream.generate(() -> random.nextDouble(Math.PI))
            .map(
                t ->
                    Vectors.plus(
                        new double[] {Math.cos(t), Math.sin(t)}, 0.07, Vectors.gaussian(2, random)))
            .limit(3100)
            .toArray(double[][]::new);
    double[][] known = Arrays.copyOf(samples, 3000);
    ManifoldModel model = ManifoldModel.of(new Barycentre(known, 0.12), known);
    double[] from = {Math.cos(0.3), Math.sin(0.3)};
    double[] to = {-from[0], from[1]};
    Geodesic ridge = new GeodesicSolver(model).solve(from, to);
    Geodesic support =
        solver(model, SolverOptions.defaults().withConstraint(Constraint.SUPPORT)).solve(from, to);
    assertThat(List.of(ridge.status(), support.status())).containsOnly(Status.CONVERGED);
    assertThat(ridge.length() / (Math.PI - 0.6)).isCloseTo(1, within(0.02));
    assertThat(Vectors.norm(ridge.path()[8])).isCloseTo(1, within(0.025));
    assertThat(Vectors.norm(support.path()[8])).isBetween(0.82, 0.94);

    List<Geodesic> heldOut =
        new GeodesicSolver(model)
            .solve(
                Arrays.copyOfRange(samples, 3000, 3050), Arrays.copyOfRange(samples, 3050, 3100));
    assertThat(heldOut).extracting(Geodesic::status).containsOnly(Status.CONVERGED);
  }

  @Test
  void aPathThatStraysOverAVoidUnknownToTheManifoldIsSolvedAgainWithinTheFence() {
    // This projection takes the whole plane for data, but the samples lie only along a horseshoe.
    Manifold plane =
        new Manifold() {
          @Override
          public int dimension() {
            return 2;
          }

          @Override
          public double resolution() {
            return 0.04;
          }

          @Override
          public void residuals(double[][] points, double[][] residuals) {
            Arrays.stream(residuals).forEach(residual -> Arrays.fill(residual, 0));
          }
        };
    double[][] samples = grid(50, p -> Math.abs(Vectors.norm(p) - 0.9) < 0.08 && p[1] > -0.3);
    Geodesic result =
        new GeodesicSolver(ManifoldModel.of(plane, samples))
            .solve(new double[] {0.9, 0}, new double[] {-0.9, 0});
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(Arrays.stream(result.path()).mapToDouble(Vectors::norm).min().orElseThrow())
        .isGreaterThan(0.7);
  }
}
