package geodesic.spark.internal.jobs.train;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class ScalingChoiceTest {
  private final SplittableRandom random = new SplittableRandom(1);

  private List<String> advice(int dimension, Consumer<double[]> change) {
    double[][] points = new double[500][];
    Arrays.setAll(points, i -> Vectors.gaussian(dimension, random));
    Arrays.stream(points).forEach(change);
    return ScalingChoice.advice(points, dimension);
  }

  @Test
  void aScalingIsSuggestedOnlyWhereColumnsOrLengthsDifferWidely() {
    assertThat(advice(32, point -> point[5] *= 1000))
        .singleElement()
        .asString()
        .contains("coordinate 5", "--scale columns");
    assertThat(advice(32, point -> Vectors.scale(point, random.nextDouble(1, 10))))
        .singleElement()
        .asString()
        .contains("--scale unit");
    assertThat(advice(32, point -> point[0] = 1e6)).isEmpty();
    assertThat(advice(2, point -> point[0] *= 10)).isEmpty();
  }
}
