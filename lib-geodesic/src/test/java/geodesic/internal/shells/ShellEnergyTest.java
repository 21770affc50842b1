package geodesic.internal.shells;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ShellEnergyTest {
  private static final Sheet SHEET = new Sheet(5, 3);
  private static final double THICKNESS = 0.1;
  private static final Metric METRIC = SHEET.metric(THICKNESS);

  private static double slope(DoubleUnaryOperator function) {
    return (function.applyAsDouble(1e-6) - function.applyAsDouble(-1e-6)) / 2e-6;
  }

  @Property(tries = 10, seed = "1")
  void bothGradientsMatchFiniteDifferences(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] a = SHEET.crumpled(random);
    double[] b = SHEET.crumpled(random);
    double[] byA = new double[a.length];
    double[] byB = new double[a.length];
    METRIC.gradient(a, b, byA, byB);
    for (int f = 0; f < a.length; f++) {
      double[] axis = new double[a.length];
      axis[f] = 1;
      assertThat(byA[f])
          .isCloseTo(slope(h -> METRIC.squaredDistance(Vectors.plus(a, h, axis), b)), within(1e-7));
      assertThat(byB[f])
          .isCloseTo(slope(h -> METRIC.squaredDistance(a, Vectors.plus(b, h, axis))), within(1e-7));
    }
  }

  @Property(tries = 10, seed = "2")
  void theTensorIsHalfTheSecondDerivative(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] at = SHEET.crumpled(random);
    double[] u = Vectors.gaussian(at.length, random);
    double[] v = Vectors.gaussian(at.length, random);
    double mixed =
        slope(
            s ->
                slope(t -> METRIC.squaredDistance(Vectors.plus(at, s, u), Vectors.plus(at, t, v))));
    assertThat(Vectors.dot(u, METRIC.tensorTimes(at, v))).isCloseTo(-mixed / 2, within(1e-5));
  }

  @Property(tries = 10, seed = "3")
  void aRigidMotionCostsNothingAndAligningUndoesIt(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] shape = SHEET.crumpled(random);
    double[] other = SHEET.crumpled(random);
    double[] moved = Sheet.moved(shape, random);
    assertThat(METRIC.squaredDistance(shape, moved)).isLessThan(1e-26);
    assertThat(METRIC.squaredDistance(other, moved))
        .isCloseTo(METRIC.squaredDistance(shape, other), withinPercentage(1e-9));
    assertThat(RigidMotion.aligned(moved, shape)).containsExactly(shape, within(1e-10));
  }

  @Test
  void scalingAndRollingHaveTheirClosedForms() {
    double[] flat = SHEET.rolled(0);
    DoubleUnaryOperator density = s -> s * s + Math.pow(s, 4) / 4 - 3 * Math.log(s) - 1.25;
    double both = 0.5 * density.applyAsDouble(1.5) + 0.5 * 2.25 * density.applyAsDouble(1 / 1.5);
    assertThat(METRIC.squaredDistance(flat, Arrays.stream(flat).map(x -> 1.5 * x).toArray()))
        .isCloseTo(both / 2, within(1e-12));
    assertThat(Math.sqrt(METRIC.squaredDistance(flat, SHEET.rolled(2))))
        .isCloseTo(2 * SHEET.bendingDistance(THICKNESS), within(1e-12));
  }

  @Property(tries = 10, seed = "4")
  void theFactorisedTensorUndoesTheTensorButForARigidVelocity(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Sheet sheet = new Sheet(random.nextInt(2, 9), random.nextInt(2, 6));
    double[] at = sheet.crumpled(random);
    ShellMetric metric = ShellMetric.of(at, sheet.triangles(), null);
    double[] velocity = RigidMotion.removed(at, Vectors.gaussian(at.length, random));
    ShellTangentSpace tangents = new ShellTangentSpace(metric.space(), metric.space().shape(at));
    assertThat(tangents.velocity(metric.tensorTimes(at, velocity)))
        .containsExactly(velocity, within(1e-7));
  }

  @Test
  void aSheetPassesThroughItselfOnlyWhereAnEndIsPushedThroughIt() {
    Sheet sheet = new Sheet(12, 3);
    assertThat(SelfIntersections.of(sheet.rolled(0), sheet.triangles())).isEmpty();
    double[] shape = sheet.rolled(5);
    assertThat(SelfIntersections.of(shape, sheet.triangles())).isEmpty();
    // The middle of the last row goes to below the lowest part of the roll.
    int tip = 3 * 11 + 1;
    new Vector3(shape[3 * 15], 0.2, -1).minus(Vector3.at(shape, tip)).addTo(shape, tip, 1);
    assertThat(SelfIntersections.of(shape, sheet.triangles()))
        .isNotEmpty()
        .allSatisfy(crossing -> assertThat(sheet.triangles()[crossing.second()]).contains(tip));
  }

  @Test
  void unusableMeshesAreRefused() {
    double[] flat = SHEET.rolled(0);
    assertThatThrownBy(() -> Metric.shells(new int[][] {{0, 1, 15}}, flat, 1))
        .hasMessageContaining("[0, 1, 15]");
    assertThatThrownBy(() -> Metric.shells(new int[][] {{0, 1, 2}}, flat, 1))
        .hasMessageContaining("No triangle");
    assertThatThrownBy(() -> SHEET.metric(0)).hasMessageContaining("thickness");
    assertThatThrownBy(() -> METRIC.decode(new double[1][44])).hasMessageContaining("45 values");
    assertThatThrownBy(() -> ShellMetric.of(flat, new int[][] {{0, 1, 3}}, null).space())
        .hasMessageContaining("Vertex 3");
    int[][] apart = {{0, 1, 3}, {2, 4, 5}};
    assertThatThrownBy(() -> ShellMetric.of(Arrays.copyOf(flat, 18), apart, null).space())
        .hasMessageContaining("pieces");
  }
}
