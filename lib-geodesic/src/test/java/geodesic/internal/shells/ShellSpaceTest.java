package geodesic.internal.shells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.Moons;
import geodesic.calculus.Calculus;
import geodesic.calculus.Logarithm;
import geodesic.calculus.Mean;
import geodesic.calculus.Shot;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.metric.Decoder;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** A thin sheet hardly stretches, so its rollings lie on one geodesic, evenly by their angles. */
class ShellSpaceTest {
  private static final Sheet SHEET = new Sheet(16, 5);
  private static final double THICKNESS = 0.02 * Math.sqrt(0.5);
  private static final double PER_RADIAN = SHEET.bendingDistance(THICKNESS);
  private static final Metric METRIC = SHEET.metric(THICKNESS);
  private static final ManifoldModel ALL = ManifoldModel.unconstrained(3 * 16 * 5, 0.05);
  private static final SolverOptions OPTIONS = SolverOptions.defaults();
  private static final GeodesicSolver SOLVER = new GeodesicSolver(ALL, METRIC, OPTIONS);
  private static final Calculus CALCULUS = new Calculus(ALL, METRIC, OPTIONS);

  private static double[][] one(double[] point) {
    return new double[][] {point};
  }

  private static void assertRolledBy(double[] shape, double angle) {
    double[] expected = SHEET.rolled(angle);
    assertThat(RigidMotion.aligned(shape, expected)).containsExactly(expected, within(0.005));
  }

  @Test
  void aSheetUnrollsAndRollsTheOtherWayWithoutStretching() {
    double[] source = SHEET.rolled(5);
    double[] target = SHEET.rolled(-5);
    Geodesic geodesic = SOLVER.solve(source, target);
    assertThat(geodesic.status()).isEqualTo(Status.CONVERGED);
    assertThat(geodesic.length()).isCloseTo(10 * PER_RADIAN, withinPercentage(2));
    assertThat(geodesic.path()[0]).containsExactly(source);
    assertThat(geodesic.path()[16]).containsExactly(target);
    assertRolledBy(geodesic.path()[4], 2.5);
    double[][] line = new double[17][];
    Arrays.setAll(line, k -> Vectors.between(source, target, k / 16.0));
    assertThat(SHEET.worstStretch(geodesic.path())).isLessThan(SHEET.worstStretch(line) / 10);
  }

  @Property(tries = 4, seed = "1")
  void aShotAlongTheLogarithmReachesTheTargetWhereverItLies(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double angle = random.nextDouble(1, 4);
    double[] source = Sheet.moved(SHEET.rolled(-1), random);
    double[] target = Sheet.moved(SHEET.rolled(angle), random);
    Logarithm log = CALCULUS.log(one(source), one(target)).get(0);
    assertThat(log.message()).isNull();
    assertThat(log.length()).isCloseTo((angle + 1) * PER_RADIAN, withinPercentage(2));
    Shot shot = CALCULUS.shoot(one(source), one(log.velocity())).get(0);
    assertThat(shot.status()).isEqualTo(Status.CONVERGED);
    assertThat(shot.end()).containsExactly(target, within(1e-3));
    assertRolledBy(shot.path()[8], (angle - 1) / 2);
  }

  @Test
  void extendingAFirstStepRollsOn() {
    Shot shot = CALCULUS.extend(one(SHEET.rolled(0)), one(SHEET.rolled(0.1))).get(0);
    assertThat(shot.status()).isEqualTo(Status.CONVERGED);
    assertRolledBy(shot.end(), 1.6);
  }

  @Test
  void theMeanOfRollingsHasTheMeanAngleAndLeavesOutACollapsedShape() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] group = {
      SHEET.rolled(-2), Sheet.moved(SHEET.rolled(1), random), SHEET.rolled(4), new double[240]
    };
    Mean mean = CALCULUS.mean(List.<double[][]>of(group)).get(0);
    assertThat(mean.status()).isEqualTo(Status.CONVERGED);
    assertThat(mean.used()).isEqualTo(3);
    assertThat(mean.message()).contains("left out 1");
    assertThat(mean.variance()).isCloseTo(6 * PER_RADIAN * PER_RADIAN, withinPercentage(3));
    assertRolledBy(mean.point(), 1);
  }

  @Test
  void aMovedCopyIsAtNoDistanceAndACollapsedShapeIsInvalid() {
    double[] shape = SHEET.rolled(2);
    Geodesic still = SOLVER.solve(shape, Sheet.moved(shape, new SplittableRandom(1)));
    assertThat(still.status()).isEqualTo(Status.CONVERGED);
    assertThat(still.length()).isZero();
    assertThat(SHEET.worstStretch(still.path())).isLessThan(1e-9);
    Geodesic collapsed = SOLVER.solve(shape, new double[shape.length]);
    assertThat(collapsed.status()).isEqualTo(Status.INVALID);
    assertThat(collapsed.message()).contains("target", "no area");
    assertThatThrownBy(() -> CALCULUS.transport(one(shape), one(shape), one(shape)))
        .hasMessageContaining("train a model");
  }

  @Test
  void decodedShapesAreMeasuredOnAManifoldAndOffIt() {
    // The first coordinate rolls the sheet, and the second one scales it.
    Sheet small = new Sheet(6, 2);
    Decoder decoder =
        points ->
            Arrays.stream(points)
                .map(z -> Vectors.plus(new double[36], Math.exp(z[1] / 100), small.rolled(z[0])))
                .toArray(double[][]::new);
    Metric metric = Metric.shells(decoder, small.triangles(), small.rolled(0), THICKNESS);
    double rolling = small.bendingDistance(THICKNESS);
    double scaling = Math.sqrt(4 * 0.5) / 100;
    double[][] ends = {{1, 0}, {0, 1}};

    ManifoldModel plane = ManifoldModel.unconstrained(2, 0.05);
    assertThat(new GeodesicSolver(plane, metric, OPTIONS).solve(ends[0], ends[1]).length())
        .isCloseTo(Math.hypot(rolling, scaling), withinPercentage(1));
    Calculus calculus = new Calculus(plane, metric, OPTIONS);
    assertThat(calculus.mean(List.<double[][]>of(ends)).get(0).point())
        .containsExactly(new double[] {0.5, 0.5}, within(0.01));

    double quarter = 0;
    for (int n = 0; n < 100; n++) {
      double angle = Math.PI / 200 * (n + 0.5);
      quarter += Math.PI / 200 * Math.hypot(rolling * Math.sin(angle), scaling * Math.cos(angle));
    }
    Sphere circle = new Sphere(2, 1);
    ManifoldModel model = ManifoldModel.of(circle, circle.sample(300, 1));
    assertThat(new GeodesicSolver(model, metric, OPTIONS).solve(ends[0], ends[1]).length())
        .isCloseTo(quarter, withinPercentage(1));
    assertThat(new Calculus(model, metric, OPTIONS).log(one(ends[0]), one(ends[1])).get(0).length())
        .isCloseTo(quarter, withinPercentage(1));
  }

  @Test
  void decodedShapesAreMeasuredOnRoughData() {
    // Each of the six coordinates folds one hinge, so all directions cost the same.
    Sheet strip = new Sheet(8, 2);
    Decoder decoder = points -> Arrays.stream(points).map(strip::folded).toArray(double[][]::new);
    Metric metric = Metric.shells(decoder, strip.triangles(), strip.rolled(0), THICKNESS);
    double perRadian = strip.bendingDistance(THICKNESS) * 7 / Math.sqrt(6);
    ManifoldModel model = Moons.model();
    assertThat(model.contents().hasRoughSamples()).isTrue();
    double[] source = Moons.onArc(0.3);
    double[] target = Moons.onArc(2.8);
    double turned = new GeodesicSolver(model).solve(source, target).length();

    Geodesic geodesic = new GeodesicSolver(model, metric, OPTIONS).solve(source, target);
    assertThat(geodesic.status()).isEqualTo(Status.CONVERGED);
    assertThat(geodesic.length()).isCloseTo(turned * perRadian, withinPercentage(1));
    assertThat(Arrays.asList(geodesic.path())).allMatch(node -> Moons.stray(node) < 0.25);

    Calculus calculus = new Calculus(model, metric, OPTIONS);
    Logarithm log = calculus.log(one(source), one(target)).get(0);
    assertThat(log.length()).isCloseTo(turned * perRadian, withinPercentage(5));
    Shot shot = calculus.shoot(one(source), one(log.velocity())).get(0);
    assertThat(Vectors.distance(shot.end(), target)).isLessThan(0.15);
    Mean mean = calculus.mean(List.<double[][]>of(Arrays.copyOf(Moons.POINTS, 40))).get(0);
    assertThat(Vectors.distance(mean.point(), Moons.onArc(Math.PI / 2))).isLessThan(0.35);
  }

  /** A dense matrix of these axes would take 720 GB. */
  @Test
  void theSpaceOfAHundredThousandVerticesNeedsNoMatrixOfAxes() {
    double[] point = Vectors.gaussian(300_000, new SplittableRandom(1));
    Normalisation same = ManifoldModel.unconstrained(point.length, 0.05).contents().normalisation();
    assertThat(same.normalise(point)).isEqualTo(point);
    assertThat(same.toUser(point)).isEqualTo(point);
  }
}
