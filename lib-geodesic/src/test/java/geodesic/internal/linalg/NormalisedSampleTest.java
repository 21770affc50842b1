package geodesic.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.network.Floats;
import geodesic.internal.solve.FloatNormalisation;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NormalisedSampleTest {
  private static final int WIDE = 1100;

  private final SplittableRandom random = new SplittableRandom(1);

  private static double[][] draw(int count, Supplier<double[]> point) {
    return Stream.generate(point).limit(count).toArray(double[][]::new);
  }

  private static NormalisedSample fit(double[][] points) {
    return NormalisedSample.of(points, new double[points[0].length]);
  }

  /** Points that fill some random directions of a larger space, stored as float32. */
  private Supplier<double[]> flat(int filled, int dimension) {
    double[][] directions = draw(filled, () -> Vectors.gaussian(dimension, random));
    return () -> {
      double[] point = new double[dimension];
      Vectors.addRows(point, 1, Vectors.gaussian(filled, random), directions);
      return Floats.widened(Floats.of(point));
    };
  }

  /** Each point's distance from the first is kept by the floats, and they lead back to it. */
  private static void assertKeepsDistances(Normalisation normalisation, double[][] points) {
    FloatNormalisation floats = new FloatNormalisation(normalisation);
    float[][] positions = floats.normalise(points);
    double[][] back = floats.toUser(positions);
    for (int i = 1; i < points.length; i++) {
      assertThat(normalisation.scale() * Floats.distance(positions[0], positions[i]))
          .isCloseTo(Vectors.distance(points[0], points[i]), withinPercentage(0.5));
      assertThat(Vectors.distance(back[i], points[i])).isLessThan(1e-5 * normalisation.scale());
      assertThat(Floats.widened(positions[i]))
          .containsExactly(normalisation.normalise(points[i]), within(1e-5));
    }
  }

  @Test
  void emptyAxesAreDropped() {
    for (int dimension : new int[] {16, WIDE}) {
      Supplier<double[]> source = flat(9, dimension);
      Normalisation normalisation = fit(draw(300, source)).normalisation();
      assertThat(normalisation.dimension()).isEqualTo(9);
      assertKeepsDistances(normalisation, draw(20, source));
    }
  }

  @Test
  void narrowColumnsAreKeptBesideAWideOne() {
    for (double step : new double[] {1e4, 1e6}) {
      double[][] points = draw(600, () -> Vectors.gaussian(6, random));
      for (int i = 0; i < points.length; i++) {
        points[i][2] = i < 20 ? 0 : step * (i % 3);
      }
      assertKeepsDistances(fit(points).normalisation(), Arrays.copyOf(points, 40));
    }
  }

  @Test
  void aColumnThatVariesOnlyOutsideTheSampleIsKept() {
    double[][] points = draw(100, () -> Arrays.copyOf(Vectors.gaussian(2, random), 3));
    Normalisation normalisation =
        NormalisedSample.of(points, new double[] {6, 6, 1}).normalisation();
    assertKeepsDistances(normalisation, new double[][] {{0, 0, 0}, {0, 0, 1}});
  }

  @Test
  void newPointsKeepTheirDistancesWhereTheSampleIsTooSmallToFillTheSpace() {
    for (int dimension : new int[] {100, WIDE}) {
      Supplier<double[]> source = () -> Vectors.gaussian(dimension, random);
      assertKeepsDistances(fit(draw(60, source)).normalisation(), draw(20, source));
    }
  }

  @Test
  void theLeadingAxesOfWidePointsHoldTheirSignal() {
    Supplier<double[]> signal = flat(5, WIDE);
    double[] variances =
        fit(draw(400, () -> Vectors.plus(signal.get(), 1, Vectors.gaussian(WIDE, random))))
            .variances();
    // Each of the five directions has as much variance as all the noise.
    assertThat(Arrays.stream(variances, 0, 5).sum()).isCloseTo(5.0 / 6, within(0.02));
    assertThat(Arrays.stream(variances).sum()).isCloseTo(1, within(1e-9));
  }

  @Test
  void clustersThatAreFarApartInEveryColumnAreBlurred() {
    double[][] points = draw(300, () -> Vectors.gaussian(2, random));
    assertThat(fit(points).neighbourhoods().blurred()).isZero();
    for (int i = 0; i < points.length; i++) {
      Vectors.add(points[i], 1e8, new double[] {Math.cos(i % 3), Math.sin(i % 3)});
    }
    assertThat(fit(points).neighbourhoods().blurred()).isGreaterThan(0.5);
  }
}
