package geodesic.internal.energy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class LbfgsTest {
  private static Lbfgs.Minimum<Lbfgs.Plain> minimize(
      Function<double[], Lbfgs.Plain> objective, double... start) {
    return Lbfgs.minimize(
        objective.apply(start),
        (point, last) -> objective.apply(point),
        (sample, gain) -> Vectors.maxNorm(sample.gradient()) < 1e-7,
        new Lbfgs.Limits(60, 100, true));
  }

  @Test
  void followsRosenbrocksValleyWithinItsSteps() {
    var result =
        minimize(
            p -> {
              double off = p[1] - p[0] * p[0];
              double[] gradient = {2 * (p[0] - 1) - 400 * p[0] * off, 200 * off};
              return new Lbfgs.Plain(
                  p, Math.pow(1 - p[0], 2) + 100 * off * off, gradient, double[]::clone);
            },
            -1.2,
            1);
    assertThat(result.end()).isEqualTo(Lbfgs.Termination.DONE);
    assertThat(result.sample().point()).containsExactly(new double[] {1, 1}, within(1e-6));
  }

  @Test
  void stepsBackFromWhereTheValueIsUndefined() {
    Function<double[], Lbfgs.Plain> barrier =
        p ->
            new Lbfgs.Plain(
                p, 10 * p[0] - Math.log(p[0]), new double[] {10 - 1 / p[0]}, double[]::clone);
    assertThat(minimize(barrier, 3).sample().point()[0]).isCloseTo(0.1, within(1e-7));
    assertThat(minimize(barrier, -1).end()).isEqualTo(Lbfgs.Termination.FAILED);
  }
}
