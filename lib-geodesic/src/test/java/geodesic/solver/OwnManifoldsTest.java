package geodesic.solver;

import static geodesic.solver.Truths.each;
import static geodesic.solver.Truths.errors;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import geodesic.manifold.Sphere;
import geodesic.manifold.Torus;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** Manifolds that have no landmarks: projections, distance functions, and the whole space. */
class OwnManifoldsTest {
  private static List<ManifoldModel> bothForms(Manifold manifold, double[]... points) {
    return List.of(
        ManifoldModel.unmapped(manifold, points),
        ManifoldModel.of(new Truths.Distance(manifold, 1)));
  }

  @Test
  void quaternionsIn84DimensionsTurnEvenlyAlongGreatCircles() {
    Manifold poses = new Truths.Projected(84, 0.05, Truths::quaternions);
    double[] widths = new double[84];
    Arrays.fill(widths, 1);
    double[][] ends = each(Truths::quaternions).decode(Truths.box(2, 1, widths));
    double exact = Truths.betweenQuaternions(ends[0], ends[1]);
    assertThat(ManifoldModel.unmapped(poses, ends).manifoldDimension()).isEqualTo(63);
    for (ManifoldModel model : bothForms(poses, ends)) {
      Geodesic result = new GeodesicSolver(model).solve(ends[0], ends[1]);
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.length()).isCloseTo(exact, withinPercentage(0.01));
      double[] quarter = result.path()[4];
      assertThat(Truths.quaternions(quarter)).containsExactly(quarter, within(1e-5));
      assertThat(Truths.betweenQuaternions(ends[0], quarter)).isCloseTo(exact / 4, within(2e-3));
      assertThat(Truths.betweenQuaternions(quarter, ends[1])).isCloseTo(0.75 * exact, within(2e-3));
    }
  }

  @Property(tries = 12, seed = "1")
  void spheresOfAnySizeGiveTheirArcs(
      @ForAll @IntRange(min = 2, max = 7) int dimension,
      @ForAll @IntRange(min = -3, max = 3) int magnitude,
      @ForAll @IntRange(min = 1, max = 30) int segments,
      @ForAll long seed) {
    Sphere sphere = new Sphere(dimension, Math.pow(10, magnitude));
    double[][] ends = sphere.sample(2, seed);
    for (ManifoldModel model : bothForms(sphere, ends)) {
      Geodesic result =
          new GeodesicSolver(
                  model, Metric.euclidean(), SolverOptions.defaults().withSegments(segments))
              .solve(ends[0], ends[1]);
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.path()).hasDimensions(segments + 1, dimension);
      assertThat(result.path()[segments]).isEqualTo(ends[1]);
      assertThat(result.length())
          .isCloseTo(sphere.radius() * Truths.angle(ends[0], ends[1]), withinPercentage(0.02));
    }
  }

  @Test
  void antipodesAreHalfACircleApart() {
    double[] north = {0, 0, 1};
    for (ManifoldModel model : bothForms(new Sphere(3, 1), north)) {
      Geodesic result = new GeodesicSolver(model).solve(north, new double[] {0, 0, -1});
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.length()).isCloseTo(Math.PI, within(1e-3));
    }
  }

  @Test
  void bentStartsFindTheWaysThatRoutesFindOnATorus() {
    Torus torus = new Torus(2, 0.7);
    GeodesicSolver routed = new GeodesicSolver(ManifoldModel.of(torus, torus.sample(4000, 1)));
    double[][] points = torus.sample(40, 2);
    for (ManifoldModel model : bothForms(torus, points)) {
      double[] errors =
          errors(new GeodesicSolver(model), points, (a, b) -> routed.solve(a, b).length());
      assertThat(errors[errors.length - 1]).isLessThan(0.003);
    }
  }

  @Test
  void aDistanceOfAnotherSlopeServesUnderAnotherMetric() {
    Sphere sphere = new Sphere(3, 1);
    for (double slope : new double[] {0.2, -3}) {
      GeodesicSolver solver =
          new GeodesicSolver(
              ManifoldModel.of(new Truths.Distance(sphere, slope)),
              Metric.spherical(each(Truths::sheared), 3),
              SolverOptions.defaults());
      double[] errors =
          errors(
              solver,
              sphere.sample(10, 3),
              (a, b) -> Truths.angle(Truths.sheared(a), Truths.sheared(b)));
      assertThat(errors[errors.length - 1]).isLessThan(1e-3);
    }
  }

  @Test
  void pathsInASetWithVolumeHugItsHole() {
    Manifold outside =
        new Truths.Projected(2, 0.05, z -> Vectors.norm(z) < 1 ? Vectors.unit(z) : z);
    double[] west = {-2, 0};
    double[] east = {2, 0};
    for (ManifoldModel model : bothForms(outside, west)) {
      Geodesic result = new GeodesicSolver(model).solve(west, east);
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(result.length()).isCloseTo(2 * Math.sqrt(3) + Math.PI / 3, withinPercentage(0.3));
    }
  }

  @Test
  void withoutAConstraintOnlyTheMetricBendsThePath() {
    GeodesicSolver hyperbolic =
        new GeodesicSolver(
            ManifoldModel.unconstrained(2, 0.2),
            Metric.gaussianKl(points -> points),
            SolverOptions.defaults());
    double[] errors =
        errors(
            hyperbolic, Truths.box(20, 4, 4, 4), (a, b) -> Truths.fisherRao(a, b) / Math.sqrt(2));
    assertThat(errors[errors.length - 1]).isLessThan(2e-3);
    GeodesicSolver flat = new GeodesicSolver(ManifoldModel.unconstrained(2, 1));
    assertThat(flat.solve(new double[] {0, 0}, new double[] {3, 4}).length())
        .isCloseTo(5, within(1e-12));
  }

  @Test
  void gapsFarEndsAndFailuresGetTheirStatus() {
    Manifold twoLines =
        new Truths.Projected(
            2,
            0.05,
            z -> {
              if (z[0] > 50) {
                throw new IllegalArgumentException("too far east");
              }
              return new double[] {z[0], z[1] < 0 ? -1 : 1};
            });
    double[] start = {0, 1};
    for (ManifoldModel model : bothForms(twoLines, start)) {
      List<Geodesic> results =
          new GeodesicSolver(model)
              .solve(
                  new double[][] {start, start, start, start},
                  new double[][] {{3, 1}, {1, -1}, {0, 2}, {60, 1}});
      assertThat(results)
          .extracting(Geodesic::status)
          .containsExactly(
              Status.CONVERGED, Status.NOT_CONVERGED, Status.OFF_MANIFOLD, Status.INVALID);
      assertThat(results.get(1).message()).contains("leaves the manifold");
      assertThat(results.get(3).message()).contains("too far east");
    }
  }

  @Test
  void aDistanceFunctionHasNoTangents() {
    ManifoldModel model = ManifoldModel.of(new Truths.Distance(new Sphere(3, 1), 1));
    assertThatThrownBy(model::manifoldDimension)
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no derivative");
  }
}
