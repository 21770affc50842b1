package geodesic.spark.internal.jobs.autoencoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.autoencoder.AutoencoderScore;
import geodesic.spark.internal.autoencoder.RowContent;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DataSurveyTest {
  private final SplittableRandom random = new SplittableRandom(1);

  private static double[][] rows(Supplier<double[]> row) {
    return Stream.generate(row).limit(1000).toArray(double[][]::new);
  }

  private static DataSurvey survey(double[][] rows, Integer... shape) {
    return DataSurvey.of(rows, rows.length, List.of(shape), null);
  }

  @Test
  void theContentAndTheDimensionComeFromTheRows() {
    DataSurvey sphere = survey(rows(() -> Vectors.unit(Vectors.gaussian(3, random))), 3);
    assertThat(sphere.form().content()).isEqualTo(RowContent.DIRECTIONS);
    assertThat(sphere.dimension()).isEqualTo(2);

    double[][] cube = rows(() -> random.doubles(4).toArray());
    assertThat(survey(cube, 4).form().content()).isEqualTo(RowContent.VALUES);
    assertThat(survey(cube, 4).dimension()).isEqualTo(4);
    assertThat(survey(cube, 2, 2).form().content()).isEqualTo(RowContent.PIXELS);
    double[][] sparse = Arrays.stream(cube).map(r -> Arrays.copyOf(r, 9)).toArray(double[][]::new);
    assertThat(survey(sparse, 9).form().content()).isEqualTo(RowContent.PIXELS);
    assertThatThrownBy(() -> DataSurvey.of(cube, 1000, List.of(4), RowContent.DIRECTIONS))
        .hasMessageContaining("unit vectors");
  }

  @Test
  void aWildRowDoesNotSetTheScaleAndIsWarnedOf() {
    double[][] rows = rows(() -> new double[] {100 * random.nextGaussian(), random.nextGaussian()});
    rows[0][1] = 1e12;
    DataSurvey survey = survey(rows, 2);
    assertThat(survey.form().scale()).isCloseTo(100 / Math.sqrt(2), within(5.0));
    assertThat(String.join("\n", new AutoencoderWarnings().aboutData(survey, 0, 0).lines()))
        .contains("1 rows lie extremely far", "Value 0", "standardise");
  }

  @Test
  void eachKindOfBadFitHasItsWarning() {
    assertThat(warnings(new AutoencoderScore(0.02, 9.0, 3, 0.01), 0.015)).isEmpty();
    assertThat(warnings(new AutoencoderScore(0.4, null, null, null), 0.39)).contains("poor");
    assertThat(warnings(new AutoencoderScore(0.4, null, null, null), 0.01)).contains("by heart");
    assertThat(warnings(new AutoencoderScore(0.01, null, null, 0.3), 0.01)).contains("off by 30%");
  }

  private static String warnings(AutoencoderScore score, double trainingLoss) {
    return String.join("\n", new AutoencoderWarnings().aboutFit(score, trainingLoss).lines());
  }
}
