package geodesic.calculus;

import static geodesic.calculus.Shapes.GAUSSIAN;
import static geodesic.calculus.Shapes.LEARNED;
import static geodesic.calculus.Shapes.PLANE;
import static geodesic.calculus.Shapes.SPHERE;
import static geodesic.calculus.Shapes.STEREOGRAPHIC;
import static geodesic.calculus.Shapes.TORUS;
import static geodesic.calculus.Shapes.UNIT;
import static geodesic.calculus.Shapes.at;
import static geodesic.calculus.Shapes.calculus;
import static geodesic.calculus.Shapes.onTorus;
import static geodesic.calculus.Shapes.one;
import static geodesic.calculus.Shapes.tangents;
import static geodesic.calculus.Shapes.torusVelocity;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Scalars;
import geodesic.manifold.Sphere;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;

class CurvatureTest {
  @Property(tries = 20, seed = "1")
  void onASphereItIsTheSameInEveryPlane(
      @ForAll long seed, @ForAll @DoubleRange(min = 0.01, max = 100) double radius) {
    Sphere sphere = new Sphere(5, radius);
    double[][] points = sphere.sample(3, seed);
    double curvature =
        new Calculus(ManifoldModel.unmapped(sphere, points))
            .curvature(one(points[0]), one(points[1]), one(points[2]))[0];
    assertThat(curvature * radius * radius).isCloseTo(1, within(1e-3));
  }

  @Test
  void onATorusItChangesSign() {
    Calculus calculus = new Calculus(TORUS);
    for (double over = 0; over < 6.3; over += 0.5) {
      double[][] first = one(torusVelocity(at(1, over, 1, 1)));
      double[][] second = one(torusVelocity(at(1, over, 0, -3)));
      assertThat(calculus.curvature(one(onTorus(1, over)), first, second)[0])
          .isCloseTo(Math.cos(over) / (2 + Math.cos(over)), within(2e-3));
    }
  }

  @Test
  void itFollowsTheMetric() {
    assertThat(inThePlane(Metric.euclidean())).isCloseTo(0, within(1e-5));
    assertThat(inThePlane(STEREOGRAPHIC)).isCloseTo(1, within(2e-3));
    assertThat(inThePlane(GAUSSIAN)).isCloseTo(-1, within(2e-3));
  }

  private static double inThePlane(Metric metric) {
    return calculus(PLANE, metric, 16).curvature(one(0.4, -0.7), one(1, 0), one(1, 1))[0];
  }

  @Test
  void onALearnedSphereItIsInTheUsersUnits() {
    double[][] points = UNIT.sample(60, 1);
    double[] found =
        new Calculus(LEARNED).curvature(points, tangents(points, 1, 2), tangents(points, 1, 3));
    assertThat(Scalars.quantile(found, 0.5)).isCloseTo(1, within(0.1));
  }

  @Test
  void withoutAPlaneItIsNotANumber() {
    double[] x = at(1, 0, 0);
    double[] y = at(0, 1, 0);
    assertThat(
            new Calculus(SPHERE)
                .curvature(
                    new double[][] {x, x, at(4, 0, 0)},
                    new double[][] {y, x, y},
                    new double[][] {at(1, 2, 0), y, at(0, 0, 1)}))
        .containsExactly(Double.NaN, Double.NaN, Double.NaN);
  }
}
