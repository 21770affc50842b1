package geodesic.spark.internal.jobs.labels;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CopiesTest {
  private static final int POINTS = 300;

  /** Gaussian points, each so many times in a row, with noise on every one. */
  private static float[][] repeated(int dimension, int times, double noise) {
    Random random = new Random(dimension);
    float[][] points = new float[POINTS * times][dimension];
    for (int i = 0; i < POINTS; i++) {
      for (int c = 0; c < dimension; c++) {
        double value = random.nextGaussian();
        for (int copy = 0; copy < times; copy++) {
          points[i * times + copy][c] = (float) (value + noise * random.nextGaussian());
        }
      }
    }
    return points;
  }

  @ParameterizedTest
  @CsvSource({
    "1,1,0",
    "2,1,0",
    "3,1,0",
    "32,1,0",
    "2,60,0",
    "2,3,0.0001",
    "8,2,0.01",
    "8,3,0.05",
    "32,20,0.2"
  })
  void copiesAreGroupedAndOtherPointsAreNot(int dimension, int times, double noise) {
    Copies copies = new Copies(repeated(dimension, times, noise), new float[0][], 1);

    assertThat(
            IntStream.range(0, POINTS * times)
                .filter(i -> copies.group(i) != copies.group(i - i % times))
                .count())
        .isZero();
    assertThat(IntStream.range(0, POINTS * times).map(copies::group).distinct().count())
        .isGreaterThanOrEqualTo(times == 1 ? POINTS - 1 : POINTS * 9 / 10);
  }

  /** On a line, neighbours lie very close together by chance. */
  @Test
  void setsWithoutCopiesHardlyEverGetAny() {
    Random random = new Random(1);
    int withCopies = 0;
    for (int set = 0; set < 100; set++) {
      float[][] points =
          random.doubles(POINTS).mapToObj(x -> new float[] {(float) x}).toArray(float[][]::new);
      Copies copies = new Copies(points, new float[0][], 1);
      withCopies +=
          IntStream.range(0, POINTS).anyMatch(i -> copies.group(i) != copies.exactGroup(i)) ? 1 : 0;
    }
    assertThat(withCopies).isLessThanOrEqualTo(5);
  }
}
