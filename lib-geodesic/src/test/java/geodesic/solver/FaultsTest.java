package geodesic.solver;

import static geodesic.solver.Truths.each;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.internal.failure.SystemFailure;
import geodesic.internal.model.ModelContents;
import geodesic.manifold.Manifold;
import geodesic.manifold.Sphere;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** Which failures become a pair's status, and which are thrown. */
class FaultsTest {
  private static final Sphere SPHERE = new Sphere(3, 1);
  private static final double[][] SAMPLES = SPHERE.sample(600, 1);
  private static final ManifoldModel GLOBE = ManifoldModel.of(SPHERE, SAMPLES);
  private static final double[] FROM = {1, 0, 0};
  private static final double[] TO = {0, 1, 0};

  private final AtomicReference<RuntimeException> due = new AtomicReference<>();
  private final Manifold manifold = new Truths.Projected(3, SPHERE.resolution(), this::failing);

  private double[] failing(double[] z) {
    if (due.get() != null) {
      throw due.get();
    }
    double norm = Math.sqrt(z[0] * z[0] + z[1] * z[1] + z[2] * z[2]);
    return new double[] {z[0] / norm, z[1] / norm, z[2] / norm};
  }

  @Test
  void aFaultOfTheMachineIsThrownThroughAnyUsersCode() {
    List<GeodesicSolver> solvers =
        List.of(
            new GeodesicSolver(
                GLOBE, Metric.pullback(each(this::failing)), SolverOptions.defaults()),
            new GeodesicSolver(ManifoldModel.unmapped(manifold, SAMPLES)),
            new GeodesicSolver(ManifoldModel.of(new Truths.Distance(manifold, 1))));
    for (RuntimeException fault :
        List.of(
            new SystemFailure("No engine.", new IllegalStateException()),
            new UncheckedIOException(new IOException("Stale file handle")),
            new IllegalStateException(new UnsatisfiedLinkError("libtorch.so")),
            new IllegalStateException(new OutOfMemoryError()))) {
      due.set(fault);
      solvers.forEach(solver -> assertThatThrownBy(() -> solver.solve(FROM, TO)).isSameAs(fault));
    }
    due.set(new IllegalStateException("out of range"));
    for (GeodesicSolver solver : solvers) {
      assertThat(solver.solve(FROM, TO).status()).isEqualTo(Status.INVALID);
    }
  }

  @Test
  void aBugInOurOwnCodeIsThrown() {
    // A trained model's projection enters in this way, with no guard.
    ModelContents unguarded =
        ModelContents.survey(GLOBE.contents().normalisation(), manifold, SAMPLES);
    GeodesicSolver solver = new GeodesicSolver(new ManifoldModel(unguarded));
    due.set(new ArrayIndexOutOfBoundsException(3));
    assertThatThrownBy(() -> solver.solve(FROM, TO)).isSameAs(due.get());
  }

  @Test
  void extremeNumbersGetAStatusAndThrowNothing() {
    double[] values = {0, 1, -1, 1e-320, 1e-170, 1e19, -1e39, 1e160, -1e200, Double.MAX_VALUE};
    Random random = new Random(1);
    for (ManifoldModel model :
        List.of(
            GLOBE,
            ManifoldModel.unmapped(SPHERE, SAMPLES),
            ManifoldModel.of(new Truths.Distance(SPHERE, 1)),
            ManifoldModel.unconstrained(3, 0.1))) {
      for (Metric metric : List.of(Metric.euclidean(), Metric.pullback(each(Truths::sheared)))) {
        GeodesicSolver solver = new GeodesicSolver(model, metric, SolverOptions.defaults());
        for (int trial = 0; trial < 40; trial++) {
          double[] far = random.ints(3, 0, values.length).mapToDouble(i -> values[i]).toArray();
          Geodesic result = trial % 2 == 0 ? solver.solve(far, TO) : solver.solve(FROM, far);
          assertThat(result.status() != Status.CONVERGED || Double.isFinite(result.length()))
              .as("%s", result)
              .isTrue();
        }
      }
    }
  }
}
