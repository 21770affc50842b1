package geodesic.spark.internal.jobs.augment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class DrawsTest {
  private static long[] dealt(int[] sizes, int count, boolean balance) {
    Quotas quotas = new Quotas(sizes, count, balance);
    long[] dealt = new long[sizes.length];
    LongStream.range(0, count).forEach(n -> dealt[quotas.classOf(n)]++);
    return dealt;
  }

  @Property(tries = 60, seed = "1")
  void classesGetTheirShareOrAreLevelled(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 500) int count) {
    int[] sizes = new SplittableRandom(seed).ints(5, 1, 200).toArray();
    long[] shares = dealt(sizes, count, false);
    for (int c = 0; c < sizes.length; c++) {
      assertThat((double) shares[c])
          .isCloseTo((double) count * sizes[c] / Arrays.stream(sizes).sum(), within(1.0));
    }
    long[] greedy = new long[sizes.length];
    for (int n = 0; n < count; n++) {
      greedy[
          IntStream.range(0, sizes.length)
              .boxed()
              .min(Comparator.comparingLong(c -> sizes[c] + greedy[c]))
              .orElseThrow()]++;
    }
    assertThat(dealt(sizes, count, true)).isEqualTo(greedy);
  }

  @Test
  void sharesHaveTheirDistributionsMoments() {
    Map.of(
            "uniform",
            new double[] {0.5, 1 / 12.0},
            "uniform:0.2,0.4",
            new double[] {0.3, 0.04 / 12},
            "beta:2,6",
            new double[] {0.25, 12 / 576.0},
            "Beta:0.2",
            new double[] {0.5, 1 / 5.6},
            "0.3",
            new double[] {0.3, 0})
        .forEach(
            (text, moments) -> {
              Shares shares = Shares.parse(text);
              SplittableRandom random = new SplittableRandom(1);
              double[] drawn =
                  DoubleStream.generate(() -> shares.draw(random)).limit(4000).toArray();
              assertThat(Arrays.stream(drawn).average().orElseThrow())
                  .isCloseTo(moments[0], within(0.02));
              assertThat(
                      Arrays.stream(drawn)
                          .map(t -> Math.pow(t - moments[0], 2))
                          .average()
                          .orElseThrow())
                  .isCloseTo(moments[1], within(0.1 * moments[1]));
            });
    for (String bad :
        List.of("", "normal", "1.5", "NaN", "uniform:0.8,0.2", "uniform:1", "beta", "beta:0")) {
      assertThatThrownBy(() -> Shares.parse(bad)).isInstanceOf(BadInputException.class);
    }
  }
}
