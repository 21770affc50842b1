package geodesic.calculus;

import static geodesic.calculus.Shapes.BELT;
import static geodesic.calculus.Shapes.LEARNED;
import static geodesic.calculus.Shapes.SPHERE;
import static geodesic.calculus.Shapes.UNIT;
import static geodesic.calculus.Shapes.at;
import static geodesic.calculus.Shapes.one;
import static geodesic.calculus.Shapes.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import geodesic.model.ManifoldModel;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class ProjectTest {
  private static final Calculus EXACT = new Calculus(SPHERE);
  private static final Calculus TRAINED = new Calculus(LEARNED);

  @Property(tries = 20, seed = "1")
  void nearAndFarPointsGoToTheNearestPlace(
      @ForAll long seed, @ForAll @DoubleRange(min = 0.6, max = 4) double radius) {
    double[] place = UNIT.sample(1, seed)[0];
    Projection exact = EXACT.project(one(times(radius, place))).get(0);
    assertThat(exact.point()).containsExactly(place, within(1e-7));
    assertThat(exact.distance()).isCloseTo(Math.abs(radius - 1), within(1e-7));
    Projection learned = TRAINED.project(one(times(radius, place))).get(0);
    assertThat(learned.point()).containsExactly(place, within(0.06));
    assertThat(learned.distance()).isCloseTo(Math.abs(radius - 1), within(0.015));
    assertThat(List.of(exact.dimension(), learned.dimension())).containsOnly(2);
  }

  @Test
  void theStatusTellsNearFromFar() {
    assertThat(TRAINED.project(new double[][] {{1.02, 0, 0}, {2, 0, 0}, {0, Double.NaN, 0}}))
        .extracting(Projection::status)
        .containsExactly(Status.CONVERGED, Status.OFF_MANIFOLD, Status.INVALID);
  }

  @Test
  void aPointPastAnEdgeGoesToTheEdge() {
    List<Projection> found =
        new Calculus(BELT)
            .project(new double[][] {{0.8, 0, -0.6}, {Math.sin(0.35), 0, Math.cos(0.35)}});
    assertThat(found.get(0).point()).containsExactly(at(1, 0, 0), within(0.07));
    assertThat(found.get(1).distance()).isCloseTo(0.15, within(0.05));
  }

  @Test
  void theDimensionIsLocal() {
    Manifold lineAndPlane =
        new Manifold() {
          @Override
          public int dimension() {
            return 8;
          }

          @Override
          public double resolution() {
            return 0.05;
          }

          @Override
          public void residuals(double[][] points, double[][] residuals) {
            for (int i = 0; i < points.length; i++) {
              int free = points[i][0] < 0 ? 1 : 2;
              Arrays.fill(residuals[i], 0);
              System.arraycopy(points[i], free, residuals[i], free, 8 - free);
            }
          }
        };
    double[][] points = {{-1, 0, 0, 0, 0, 0, 0, 0}, {1, 1, 0, 0, 0, 0, 0, 0}};
    assertThat(new Calculus(ManifoldModel.unmapped(lineAndPlane, points)).project(points))
        .extracting(Projection::dimension)
        .containsExactly(1, 2);
  }

  @Test
  void inThickDataWithoutAGapTheThicknessCountsAsAlong() {
    // The exact denoiser of a normal distribution: an axis of variance v has the singular value v /
    // (v +
    // 1).
    double[] variances = {20, 1.5, 0.8, 0.4, 1e-6};
    Manifold cloud =
        new Manifold() {
          @Override
          public int dimension() {
            return 5;
          }

          @Override
          public double resolution() {
            return 1;
          }

          @Override
          public void residuals(double[][] points, double[][] residuals) {
            for (int i = 0; i < points.length; i++) {
              double[] point = points[i];
              Arrays.setAll(residuals[i], f -> point[f] / (variances[f] + 1));
            }
          }
        };
    SplittableRandom random = new SplittableRandom(1);
    double[][] samples = Vectors.zeros(500, 5);
    for (double[] sample : samples) {
      Arrays.setAll(sample, f -> random.nextGaussian() * Math.sqrt(variances[f]));
    }
    Calculus calculus = new Calculus(ManifoldModel.of(cloud, samples));
    double[] start = at(1, 0.3, 0.3, 0.3, 0);
    Projection onRidge = calculus.project(one(start)).get(0);
    assertThat(onRidge.dimension()).isEqualTo(2);
    assertThat(onRidge.point()).containsExactly(at(1, 0.3, 0, 0, 0), within(1e-3));
    List<Shot> shots =
        calculus.shoot(
            new double[][] {start, start}, new double[][] {{2, 0, -0.5, -0.5, 3}, {0, 0, 9, 0, 0}});
    assertThat(shots.get(0).end()).containsExactly(at(3, 0.3, -0.2, -0.2, 0), within(1e-3));
    assertThat(shots.get(0).removed()).isCloseTo(3, within(1e-3));
    assertThat(shots.get(1).status()).isEqualTo(Status.OFF_MANIFOLD);
  }
}
