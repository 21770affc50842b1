package geodesic.calculus;

import static geodesic.calculus.Shapes.BELT;
import static geodesic.calculus.Shapes.GAUSSIAN;
import static geodesic.calculus.Shapes.LEARNED;
import static geodesic.calculus.Shapes.PLANE;
import static geodesic.calculus.Shapes.SPHERE;
import static geodesic.calculus.Shapes.STEREOGRAPHIC;
import static geodesic.calculus.Shapes.TORUS;
import static geodesic.calculus.Shapes.UNIT;
import static geodesic.calculus.Shapes.at;
import static geodesic.calculus.Shapes.calculus;
import static geodesic.calculus.Shapes.lifted;
import static geodesic.calculus.Shapes.map;
import static geodesic.calculus.Shapes.median;
import static geodesic.calculus.Shapes.onTorus;
import static geodesic.calculus.Shapes.one;
import static geodesic.calculus.Shapes.orders;
import static geodesic.calculus.Shapes.sphereExp;
import static geodesic.calculus.Shapes.tangents;
import static geodesic.calculus.Shapes.tight;
import static geodesic.calculus.Shapes.times;
import static geodesic.calculus.Shapes.torusFlow;
import static geodesic.calculus.Shapes.torusVelocity;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.DistanceFunction;
import geodesic.manifold.Manifold;
import geodesic.manifold.Sphere;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Algorithm;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class ShootTest {
  private static final double[] STATE = {0.3, 0.4, 0.6, 1.3};
  private static final double[] START = onTorus(STATE[0], STATE[1]);
  private static final double[] END = onTorus(torusFlow(STATE)[0], torusFlow(STATE)[1]);

  @Test
  void theExponentialIsOfSecondOrder() {
    double[] orders =
        orders(
            k ->
                Vectors.distance(
                    END,
                    calculus(TORUS, k).shoot(one(START), one(torusVelocity(STATE))).get(0).end()));
    assertThat(orders).containsExactly(at(2, 2), within(0.15));
  }

  @Test
  void theDiscreteDistanceIsOfSecondOrder() {
    double exact = Vectors.norm(torusVelocity(STATE));
    double[] orders =
        orders(
            k ->
                exact
                    - Math.sqrt(
                        new GeodesicSolver(TORUS, Metric.euclidean(), tight(k))
                            .solve(START, END)
                            .energy()));
    assertThat(orders).containsExactly(at(2, 2), within(0.15));
  }

  @Test
  void aFirstStepReproducesItsGeodesic() {
    assertReproduces(TORUS, Metric.euclidean(), START, END);
    assertReproduces(PLANE, STEREOGRAPHIC, at(-0.5, 0.3), at(0.6, 0.5));
    assertReproduces(PLANE, GAUSSIAN, at(-0.5, 0.3), at(0.6, -0.2));
  }

  private static void assertReproduces(ManifoldModel model, Metric metric, double[] a, double[] b) {
    double[][] path = new GeodesicSolver(model, metric, tight(32)).solve(a, b).path();
    Shot shot = calculus(model, metric, 32).extend(one(path[0]), one(path[1])).get(0);
    assertThat(shot.status()).isEqualTo(Status.CONVERGED);
    for (int k = 0; k <= 32; k++) {
      assertThat(shot.path()[k]).containsExactly(path[k], within(1e-4));
    }
  }

  @Test
  void aFirstStepAsAVelocityReproducesItToSecondOrder() {
    double[] orders =
        orders(
            k -> {
              double[][] path =
                  new GeodesicSolver(TORUS, Metric.euclidean(), tight(k)).solve(START, END).path();
              double[] velocity = times(k, Vectors.minus(path[1], path[0]));
              return Vectors.distance(
                  END, calculus(TORUS, k).shoot(one(START), one(velocity)).get(0).end());
            });
    assertThat(orders).containsExactly(at(2, 2), within(0.15));
  }

  @Test
  void aThousandStepsDoNotDriftOffTheSphere() {
    double[] start = Vectors.unit(at(1, 2, 3));
    double[] velocity = tangents(one(start), 60, 1)[0];
    Shot shot = calculus(SPHERE, 1000).shoot(one(start), one(velocity)).get(0);
    assertThat(shot.path()).hasDimensions(1001, 3);
    for (int k = 0; k <= 1000; k++) {
      assertThat(Vectors.norm(shot.path()[k])).isCloseTo(1, within(1e-9));
      assertThat(shot.path()[k])
          .containsExactly(sphereExp(start, times(k / 1000.0, velocity)), within(1e-3));
    }
  }

  @Property(tries = 40, seed = "1")
  void thePartAcrossIsRemovedAndReported(
      @ForAll long seed,
      @ForAll @DoubleRange(min = 0, max = 7) double speed,
      @ForAll @DoubleRange(min = -3, max = 3) double across) {
    double[] start = UNIT.sample(1, seed)[0];
    double[] along = tangents(one(start), speed, seed + 1)[0];
    Shot shot =
        new Calculus(SPHERE).shoot(one(start), one(Vectors.plus(along, across, start))).get(0);
    assertThat(shot.status()).isEqualTo(Status.CONVERGED);
    assertThat(shot.path()[0]).isEqualTo(start);
    assertThat(shot.removed()).isCloseTo(Math.abs(across), within(1e-6));
    assertThat(shot.length()).isCloseTo(speed, within(1e-6));
    assertThat(shot.end()).containsExactly(sphereExp(start, along), within(1e-3));
  }

  @Test
  void aShotStopsAtTheOuterEdgeAndAtAHole() {
    double[] start = at(Math.sin(1), 0, Math.cos(1));
    double[] south = at(Math.cos(1), 0, -Math.sin(1));
    List<Shot> shots =
        new Calculus(BELT)
            .shoot(
                new double[][] {start, start, start},
                new double[][] {times(2, south), times(-2, south), at(0, 1, 0)});
    assertThat(shots)
        .extracting(Shot::status)
        .containsExactly(Status.OFF_MANIFOLD, Status.OFF_MANIFOLD, Status.CONVERGED);
    assertThat(shots.get(0).message()).contains("edge of the data");
    assertThat(shots.get(0).end()[2]).isCloseTo(0, within(0.06));
    assertThat(shots.get(0).reached()).isCloseTo((Math.PI / 2 - 1) / 2, within(0.03));
    assertThat(shots.get(1).length()).isCloseTo(0.5, within(0.06));
    assertThat(shots.get(1).path()).hasDimensions(17, 3);
  }

  @Test
  void everyMetricThatMakesThePlaneASphereGivesGreatCircles() {
    Metric own =
        new Metric() {
          @Override
          public double squaredDistance(double[] a, double[] b) {
            return Vectors.squaredDistance(lifted(a), lifted(b));
          }
        };
    Metric spherical = Metric.spherical(points -> map(points, p -> times(3, lifted(p))), 3);
    Metric rotations = Metric.rotations(points -> map(points, p -> Arrays.copyOf(lifted(p), 4)), 4);
    Metric fixedVariance = Metric.gaussianKl(points -> map(points, Shapes::lifted), 2);
    Metric fisher =
        Metric.vonMisesFisherKl(points -> map(points, p -> Arrays.copyOf(lifted(p), 4)), 3);
    double[] start = at(0.5, -0.2);
    double[] velocity = at(-0.6, 0.8);
    double[] pushed =
        times(1e7, Vectors.minus(lifted(Vectors.plus(start, 1e-7, velocity)), lifted(start)));
    for (Metric metric : List.of(STEREOGRAPHIC, own, spherical, rotations, fixedVariance, fisher)) {
      Shot shot = calculus(PLANE, metric, 64).shoot(one(start), one(velocity)).get(0);
      assertThat(lifted(shot.end()))
          .as(metric.toString())
          .containsExactly(sphereExp(lifted(start), pushed), within(5e-4));
    }
  }

  @Test
  void aDivergenceIsOfSecondOrderToo() {
    // From N(0, 1) along the mean, the half-plane's geodesic is a circle in (mean / sqrt 2, std).
    double time = 1 / Math.sqrt(2);
    double[] exact = at(Math.sqrt(2) * Math.tanh(time), -2 * Math.log(Math.cosh(time)));
    double[] orders =
        orders(
            k ->
                Vectors.distance(
                    exact, calculus(PLANE, GAUSSIAN, k).shoot(one(0, 0), one(1, 0)).get(0).end()));
    assertThat(orders).containsExactly(at(2, 2), within(0.2));
  }

  @Test
  void aMetricAndAManifoldActTogether() {
    // The decoder turns an ellipsoid back into the sphere.
    UnaryOperator<double[]> squeezed = p -> at(p[0] / 2, p[1], p[2]);
    Manifold ellipsoid =
        new Manifold() {
          @Override
          public int dimension() {
            return 3;
          }

          @Override
          public double resolution() {
            return 0.03;
          }

          @Override
          public void residuals(double[][] points, double[][] residuals) {
            for (int i = 0; i < points.length; i++) {
              double[] p = points[i];
              double[] normal = at(p[0] / 4, p[1], p[2]);
              double level = (Vectors.dot(p, normal) - 1) / 2;
              System.arraycopy(
                  times(level / Vectors.dot(normal, normal), normal), 0, residuals[i], 0, 3);
            }
          }
        };
    double[] start = at(1.2, 0.8, 0);
    double[] velocity = at(1.6, -0.6, 1);
    Metric metric = Metric.pullback(points -> map(points, squeezed));
    Shot shot =
        calculus(ManifoldModel.unmapped(ellipsoid, one(start)), metric, 16)
            .shoot(one(start), one(velocity))
            .get(0);
    assertThat(squeezed.apply(shot.end()))
        .containsExactly(sphereExp(squeezed.apply(start), squeezed.apply(velocity)), within(1e-4));
  }

  @Test
  void aManifoldMayHaveMoreDimensionsThanAFrameUsuallyProbes() {
    Sphere sphere = new Sphere(40, 1);
    double[][] starts = sphere.sample(2, 1);
    double[][] velocities = tangents(starts, 1.5, 2);
    Calculus calculus = new Calculus(ManifoldModel.unmapped(sphere, starts));
    assertThat(calculus.project(starts)).extracting(Projection::dimension).containsOnly(39);
    assertThat(calculus.shoot(starts, velocities).get(1).end())
        .containsExactly(sphereExp(starts[1], velocities[1]), within(1e-4));
  }

  @Test
  void onALearnedSphereShotsMissByUnderOnePercent() {
    double[][] starts = UNIT.sample(60, 3);
    double[][] velocities = tangents(starts, 1.5, 4);
    List<Shot> shots = new Calculus(LEARNED).shoot(starts, velocities);
    assertThat(shots).extracting(Shot::status).containsOnly(Status.CONVERGED);
    assertThat(
            median(
                60, i -> Vectors.distance(shots.get(i).end(), sphereExp(starts[i], velocities[i]))))
        .isLessThan(0.015);
  }

  @Test
  void thePapersFormReproducesAGeodesicFromItsFirstStep() {
    double[][] path =
        new GeodesicSolver(TORUS, Metric.euclidean(), tight(16)).solve(START, END).path();
    Calculus paper =
        new Calculus(TORUS, Metric.euclidean(), tight(16).withAlgorithm(Algorithm.PAPER));
    Shot shot = paper.shoot(one(START), one(times(16, Vectors.minus(path[1], path[0])))).get(0);
    assertThat(shot.status()).isEqualTo(Status.CONVERGED);
    assertThat(shot.end()).containsExactly(END, within(1e-3));
  }

  @Test
  void eachBadRequestGetsAStatus() {
    double[] good = at(1, 0, 0);
    List<Shot> shots =
        new Calculus(SPHERE)
            .shoot(
                new double[][] {
                  at(Double.NaN, 0, 0), good, at(3, 0, 0), at(1e300, 0, 0), good, good
                },
                new double[][] {
                  good, at(0, Double.NaN, 0), good, good, at(0, 1e12, 0), at(0, 0, 0)
                });
    assertThat(shots)
        .extracting(Shot::status)
        .containsExactly(
            Status.INVALID,
            Status.INVALID,
            Status.OFF_MANIFOLD,
            Status.OFF_MANIFOLD,
            Status.NOT_CONVERGED,
            Status.CONVERGED);
    assertThat(shots.get(2).path()).isEmpty();
    assertThat(shots.get(4).message()).contains("too long");
    assertThat(shots.get(5).end()).containsExactly(good, within(1e-12));
    assertThatThrownBy(() -> new Calculus(SPHERE).shoot(one(good), one(1, 0)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("2 coordinates");
  }

  @Test
  void aDistanceFunctionIsRefusedWithTheReason() {
    DistanceFunction distance =
        new DistanceFunction() {
          @Override
          public int dimension() {
            return 3;
          }

          @Override
          public double resolution() {
            return 0.05;
          }

          @Override
          public double[] distances(double[][] points) {
            return Arrays.stream(points).mapToDouble(p -> Math.abs(Vectors.norm(p) - 1)).toArray();
          }
        };
    assertThatThrownBy(() -> new Calculus(ManifoldModel.of(distance)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no derivative");
  }
}
