package geodesic.metric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MetricTest {
  private static final Decoder SAME = points -> points;

  enum Kind {
    PULLBACK(Metric.pullback(SAME)),
    SPHERICAL(Metric.spherical(SAME, 3)),
    CIRCLES(Metric.spherical(SAME, 2)),
    ROTATION_VECTORS(Metric.rotations(SAME, 3)),
    QUATERNIONS(Metric.rotations(SAME, 4)),
    TWO_ROWS(Metric.rotations(SAME, 6)),
    FIXED_VARIANCE(Metric.gaussianKl(SAME, 0.3)),
    LEARNED_VARIANCE(Metric.gaussianKl(SAME)),
    DIRECTIONS(Metric.vonMisesFisherKl(SAME, 3)),
    DIRECTIONS_IN_FIVE(Metric.vonMisesFisherKl(SAME, 5));

    @SuppressWarnings("ImmutableEnumChecker")
    final Metric metric;

    Kind(Metric metric) {
      this.metric = metric;
    }
  }

  private static double cost(Metric metric, double[] a, double[] b) {
    double[][] images = metric.decode(new double[][] {a, b});
    return metric.squaredDistance(images[0], images[1]);
  }

  @Property(tries = 300, seed = "1")
  void gradientsMatchDifferences(@ForAll Kind kind, @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] point = Vectors.gaussian(12, random);
    Vectors.scale(point, 2);
    double[] other = Vectors.plus(point, 0.2, Vectors.gaussian(12, random));
    double[][] images = kind.metric.decode(new double[][] {point, other});
    double[][] closed = Vectors.zeros(2, images[0].length);
    double[][] differenced = Vectors.zeros(2, images[0].length);
    kind.metric.gradient(images[0], images[1], closed[0], closed[1]);
    Metric plain = (a, b) -> kind.metric.squaredDistance(a, b);
    plain.gradient(images[0], images[1], differenced[0], differenced[1]);
    for (int end = 0; end < 2; end++) {
      assertThat(closed[end])
          .containsExactly(differenced[end], within(1e-6 * Vectors.norm(closed[end])));
    }
  }

  @Property(tries = 300, seed = "2")
  void tensorsGiveTheSecondOrder(@ForAll Kind kind, @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] point = Vectors.gaussian(12, random);
    Vectors.scale(point, 2);
    double[] other = Vectors.plus(point, 1e-4, Vectors.gaussian(12, random));
    double[][] images = kind.metric.decode(new double[][] {point, other});
    double[] move = Vectors.minus(images[1], images[0]);
    assertThat(Vectors.dot(move, kind.metric.tensorTimes(images[0], move)))
        .isCloseTo(kind.metric.squaredDistance(images[0], images[1]), withinPercentage(0.2));
  }

  @Property(tries = 30, seed = "3")
  void equalImagesCostNothingAndFeelNoForce(@ForAll Kind kind, @ForAll long seed) {
    double[] point = Vectors.gaussian(12, new SplittableRandom(seed));
    double[] image = kind.metric.decode(new double[][] {point})[0];
    double[][] forces = Vectors.zeros(2, image.length);
    kind.metric.gradient(image, image, forces[0], forces[1]);
    assertThat(kind.metric.squaredDistance(image, image)).isCloseTo(0, within(1e-25));
    assertThat(Vectors.norm(forces[0]) + Vectors.norm(forces[1])).isLessThan(1e-12);
  }

  @ParameterizedTest
  @CsvSource({"1e-9", "0.7", "3.14159265"})
  void anglesAreExactWhereArccosIsNot(double angle) {
    double[] a = {2, 0, 0};
    double[] b = {3 * Math.cos(angle), 3 * Math.sin(angle), 0};
    assertThat(Math.sqrt(cost(Metric.spherical(SAME, 3), a, b)))
        .isCloseTo(angle, withinPercentage(1e-10));
  }

  @Test
  void everyFormOfARotationGivesItsAngle() {
    // A quarter turn about x, and one about y, are a third of a turn apart.
    double q = Math.PI / 2;
    double[][][] forms = {
      {{q, 0, 0}, {0, q - 2 * Math.PI, 0}},
      {{1, 1, 0, 0}, {-2, 0, -2, 0}},
      {{2, 0, 0, 0.5, 0, -1}, {0, 0, 1, 0, 1, 0}},
      {{2, 0, 0, 0, 0, -1, 0, 3, 0}, {0, 0, 1, 0, 1, 0, -1, 0, 0}}
    };
    for (double[][] form : forms) {
      assertThat(Math.sqrt(cost(Metric.rotations(SAME, form[0].length), form[0], form[1])))
          .isCloseTo(2 * Math.PI / 3, within(1e-12));
    }
  }

  @Test
  void gaussianDivergenceMatchesItsIntegral() {
    DoubleUnaryOperator logP = x -> -Math.pow(x - 0.3, 2) / (2 * 0.5) - Math.log(0.5) / 2;
    DoubleUnaryOperator logQ = x -> -Math.pow(x + 1, 2) / (2 * 2) - Math.log(2) / 2;
    double expected =
        integral(
                x ->
                    Math.exp(logP.applyAsDouble(x))
                        * (logP.applyAsDouble(x) - logQ.applyAsDouble(x)),
                -10,
                10)
            / Math.sqrt(2 * Math.PI);
    double[] p = {0.3, Math.log(0.5)};
    double[] q = {-1, Math.log(2)};
    assertThat(cost(Metric.gaussianKl(SAME), p, q)).isCloseTo(expected, within(1e-10));
    assertThat(cost(Metric.gaussianKl(SAME, 2), new double[] {0.3}, new double[] {-1}))
        .isCloseTo(1.3 * 1.3 / 4, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({
    "2, 0.5, 3",
    "2, 29, 31",
    "3, 1e-6, 2",
    "3, 25, 40",
    "3, 5000, 9000",
    "4, 800, 1e5",
    "20, 70, 90",
    "128, 3000, 5000"
  })
  void directionalDivergenceMatchesItsIntegral(int size, double from, double to) {
    double angle = 0.1;
    double[] a = new double[size + 1];
    double[] b = new double[size + 1];
    a[0] = 1;
    a[size] = Math.log(from);
    b[0] = Math.cos(angle);
    b[1] = Math.sin(angle);
    b[size] = Math.log(to);
    double meanCosine =
        integral(t -> Math.cos(t) * density(t, from, size), 0, Math.PI) / mass(from, size);
    double expected =
        Math.log(mass(to, size) / mass(from, size))
            + (to - from)
            + meanCosine * (from - to * Math.cos(angle));
    assertThat(cost(Metric.vonMisesFisherKl(SAME, size), a, b))
        .isCloseTo(expected, withinPercentage(1e-4));
  }

  private static double density(double angle, double kappa, int size) {
    return Math.exp(kappa * (Math.cos(angle) - 1)) * Math.pow(Math.sin(angle), size - 2);
  }

  private static double mass(double kappa, int size) {
    return integral(t -> density(t, kappa, size), 0, Math.PI);
  }

  /** Simpson's rule. */
  private static double integral(DoubleUnaryOperator f, double from, double to) {
    int pieces = 20_000;
    double sum = 0;
    for (int i = 0; i <= pieces; i++) {
      int weight = i == 0 || i == pieces ? 1 : 2 + 2 * (i % 2);
      sum += weight * f.applyAsDouble(from + (to - from) * i / pieces);
    }
    return sum * (to - from) / (3 * pieces);
  }

  @Test
  void refusesImagesThatDoNotFit() {
    assertThatThrownBy(() -> Metric.spherical(SAME, 3).decode(new double[1][7]))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("7 values");
    assertThatThrownBy(() -> Metric.rotations(SAME, 5)).hasMessageContaining("not 5");
    assertThatThrownBy(() -> Metric.gaussianKl(SAME, 0)).isInstanceOf(BadInputException.class);
  }
}
