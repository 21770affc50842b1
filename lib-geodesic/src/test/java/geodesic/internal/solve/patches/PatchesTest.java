package geodesic.internal.solve.patches;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import geodesic.manifold.Torus;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PatchesTest {
  /** A graph over three coordinates with a random quadratic height is reproduced exactly. */
  @Property(tries = 20, seed = "1")
  void aPatchIsExactOnAQuadric(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] form = {
      Vectors.gaussian(3, random), Vectors.gaussian(3, random), Vectors.gaussian(3, random)
    };
    double[] tilt = Vectors.gaussian(3, random);
    Function<double[], double[]> graph =
        u ->
            new double[] {
              u[0], u[1], u[2], 7 + Vectors.dot(tilt, u) + Matrices.product(u, form, u)
            };
    double[][] tangents = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}};
    QuadraticPatch patch =
        QuadraticPatch.fit(
            tangents,
            Arrays.stream(QuadraticPatch.stencil(3))
                .map(u -> graph.apply(Vectors.plus(new double[3], 0.3, u)))
                .toArray(double[][]::new),
            0.3);

    double[] u = Vectors.gaussian(3, random);
    double[] point = new double[4];
    double[][] derivatives = Vectors.zeros(3, 4);
    patch.evaluate(u, point, derivatives);
    assertThat(point).containsExactly(graph.apply(u), within(1e-9));
    for (int a = 0; a < 3; a++) {
      double[] axis = Arrays.copyOf(tangents[a], 3);
      double[] difference =
          Vectors.minus(
              graph.apply(Vectors.plus(u, 0.5, axis)), graph.apply(Vectors.plus(u, -0.5, axis)));
      assertThat(derivatives[a]).containsExactly(difference, within(1e-9));
    }
  }

  /** A tolerance too fine for patches gives the general solver, which is the reference here. */
  @Test
  void patchesGiveTheGeneralSolversLengthsForAFractionOfItsCalls() {
    Torus torus = new Torus(0.7, 0.3);
    AtomicLong calls = new AtomicLong();
    Manifold counted =
        new Manifold() {
          @Override
          public int dimension() {
            return 3;
          }

          @Override
          public double resolution() {
            return torus.resolution();
          }

          @Override
          public void residuals(double[][] points, double[][] residuals) {
            calls.addAndGet(points.length);
            torus.residuals(points, residuals);
          }
        };
    ManifoldModel model = ManifoldModel.of(counted, torus.sample(8000, 1));
    double[][] sources = torus.sample(300, 2);
    double[][] targets = torus.sample(300, 3);
    // Real ends lie a little off the ridge.
    SplittableRandom random = new SplittableRandom(4);
    Arrays.stream(sources)
        .forEach(p -> Vectors.add(p, 0.1 * torus.resolution(), Vectors.gaussian(3, random)));
    List<Geodesic> general =
        new GeodesicSolver(model, Metric.euclidean(), SolverOptions.defaults().withTolerance(1e-7))
            .solve(sources, targets);

    GeodesicSolver solver = new GeodesicSolver(model);
    // The first pair makes the patches.
    solver.solve(sources[0], targets[0]);
    calls.set(0);
    List<Geodesic> quick = solver.solve(sources, targets);

    assertThat(calls.get()).isLessThan(30L * sources.length);
    for (int i = 0; i < sources.length; i++) {
      assertThat(quick.get(i).status()).isEqualTo(Status.CONVERGED);
      assertThat(quick.get(i).length() / general.get(i).length()).isCloseTo(1, within(1e-3));
      assertThat(solver.solve(sources[i], targets[i]).path()).isDeepEqualTo(quick.get(i).path());
    }
  }

  @Test
  void aDecodersPatchesGiveTheGeneralSolversLengthsForFewOfItsImages() {
    Torus torus = new Torus(0.7, 0.3);
    AtomicLong decoded = new AtomicLong();
    Metric metric =
        Metric.pullback(
            points -> {
              decoded.addAndGet(points.length);
              return Arrays.stream(points)
                  .map(
                      z ->
                          IntStream.range(1, 30)
                              .mapToDouble(
                                  n ->
                                      Math.sin(
                                          z[0] * Math.sin(n)
                                              + 2 * z[1] * Math.cos(2 * n)
                                              + z[2] * Math.sin(3 * n)
                                              + n))
                              .toArray())
                  .toArray(double[][]::new);
            });
    ManifoldModel model = ManifoldModel.of(torus, torus.sample(8000, 1));
    double[][] sources = torus.sample(100, 2);
    double[][] targets = torus.sample(100, 3);
    List<Geodesic> general =
        new GeodesicSolver(model, metric, SolverOptions.defaults().withTolerance(1e-6))
            .solve(sources, targets);
    GeodesicSolver solver = new GeodesicSolver(model, metric, SolverOptions.defaults());
    solver.solve(sources, targets);
    decoded.set(0);
    List<Geodesic> quick = solver.solve(sources, targets);
    assertThat(decoded.get()).isLessThan(120L * sources.length);
    for (int i = 0; i < sources.length; i++) {
      assertThat(quick.get(i).status()).isEqualTo(Status.CONVERGED);
      assertThat(quick.get(i).length() / general.get(i).length()).isCloseTo(1, within(0.003));
    }
  }
}
