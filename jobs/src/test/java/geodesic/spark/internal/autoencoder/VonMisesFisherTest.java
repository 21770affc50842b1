package geodesic.spark.internal.autoencoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.jobs.autoencoder.LossesTest;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VonMisesFisherTest {
  /** The integral of f times the unnormalised density, from 0 to an angle, by midpoints. */
  private static double integral(double kappa, int dimension, double end, DoubleUnaryOperator f) {
    int steps = 40_000;
    double reach = Math.min(end, 60 / Math.sqrt(kappa));
    double sum = 0;
    for (int i = 0; i < steps; i++) {
      double angle = (i + 0.5) * reach / steps;
      sum +=
          f.applyAsDouble(angle)
              * Math.exp(
                  kappa * (Math.cos(angle) - 1) + (dimension - 2) * Math.log(Math.sin(angle)));
    }
    return sum * reach / steps;
  }

  private static double shareBelow(double kappa, int dimension, double angle) {
    return integral(kappa, dimension, angle, a -> 1) / integral(kappa, dimension, Math.PI, a -> 1);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 1, 29, 31, 700, 5000, 1e7})
  void theDivergenceOnTheOrdinarySphereHasAClosedForm(double kappa) {
    double logSinh = kappa + Math.log(-Math.expm1(-2 * kappa) / 2);
    double exact = kappa / Math.tanh(kappa) - 1 + Math.log(kappa) - logSinh;
    assertThat(VonMisesFisher.of(kappa, 3).divergence()).isCloseTo(exact, within(1e-8));
  }

  @ParameterizedTest
  @CsvSource({"0.5,2", "40,2", "3,3", "20,10", "2000,10", "1e6,10", "5,64", "900,64", "1e5,33"})
  void divergenceSamplesAndSlopesAgreeWithQuadrature(double kappa, int dimension) {
    VonMisesFisher angles = VonMisesFisher.of(kappa, dimension);
    double mass = integral(kappa, dimension, Math.PI, a -> 1);
    double divergence =
        integral(kappa, dimension, Math.PI, a -> kappa * (Math.cos(a) - 1)) / mass
            - Math.log(mass / integral(0, dimension, Math.PI, a -> 1));
    assertThat(angles.divergence()).isCloseTo(divergence, withinPercentage(1e-4));
    double h = 1e-4 * kappa;
    double rise =
        VonMisesFisher.of(kappa + h, dimension).divergence()
            - VonMisesFisher.of(kappa - h, dimension).divergence();
    assertThat(angles.divergenceSlope()).isCloseTo(rise / (2 * h), withinPercentage(0.01));

    SplittableRandom random = new SplittableRandom(1);
    double[] drawn = new double[10_000];
    Arrays.setAll(drawn, i -> angles.angle(random));
    Arrays.sort(drawn);
    for (double share : new double[] {0.01, 0.3, 0.6, 0.99}) {
      double angle = drawn[(int) (share * drawn.length)];
      double error = Math.sqrt(share * (1 - share) / drawn.length);
      assertThat(shareBelow(kappa, dimension, angle)).isCloseTo(share, within(4 * error));
      // Moving at its slope, the angle keeps the same share of the mass below it.
      double move = h * angles.angleSlope(angle);
      double below = shareBelow(kappa - h, dimension, angle - move);
      double drift = shareBelow(kappa + h, dimension, angle - move) - below;
      assertThat(shareBelow(kappa + h, dimension, angle + move))
          .isCloseTo(below, within(0.002 * Math.abs(drift)));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.7, 6, 80})
  void aDrawsSlopeIsThatOfTheExpectedLoss(double kappa) {
    // The mean of a draw on the ordinary sphere is coth(kappa) - 1 / kappa times its direction.
    double[] outputs = {0.6, -1.2, 0.4, Math.log(kappa)};
    double[] weights = {1, -2, 0.5};
    double[] exact =
        LossesTest.slope(
            at ->
                (1 / Math.tanh(Math.exp(at[3])) - Math.exp(-at[3]))
                    * Vectors.dot(weights, Vectors.unit(Arrays.copyOf(at, 3))),
            outputs);
    SplittableRandom random = new SplittableRandom(2);
    double[] mean = new double[4];
    int count = 20_000;
    for (int i = 0; i < count; i++) {
      LatentSample draw = LatentSample.of(AutoencoderKind.SPHERICAL_VAE, outputs, random);
      Vectors.add(mean, 1.0 / count, draw.backward().slope(weights, 0));
    }
    assertThat(mean).containsExactly(exact, within(0.04));
    assertThat(mean[3]).isCloseTo(exact[3], withinPercentage(4));
  }
}
