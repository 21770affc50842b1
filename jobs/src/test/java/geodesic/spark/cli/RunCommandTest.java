package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Scalars;
import geodesic.model.ManifoldModel;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunCommandTest {
  @TempDir Path folder;

  @BeforeEach
  void startSpark() {
    TestSpark.session();
  }

  private static List<Row> paths(Path run) {
    return TestSpark.session()
        .read()
        .parquet(run.resolve("paths").toString())
        .select("source", "target", "status", "length")
        .collectAsList();
  }

  @Test
  void aCylinderIsLearnedFromSortedInputInOddUnitsWithDuplicatesAndAConstantColumn()
      throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    double[][] places =
        Stream.generate(() -> new double[] {random.nextDouble(2 * Math.PI), random.nextDouble(2)})
            .limit(2000)
            .flatMap(place -> Stream.of(place, place, place))
            .sorted(Comparator.comparingDouble(place -> place[0]))
            .toArray(double[][]::new);
    double unit = 0.003;
    double[][] points =
        Arrays.stream(places)
            .map(
                p ->
                    new double[] {
                      5e4 + unit * Math.cos(p[0]), 7, unit * Math.sin(p[0]), unit * p[1] - 900
                    })
            .toArray(double[][]::new);
    Path run = folder.resolve("run");
    Outcome outcome =
        Outcome.of(
                "run",
                "--input",
                TestData.csv(folder.resolve("in.csv"), points),
                "--output",
                run,
                "--pairs",
                "random:200")
            .assertDone();
    assertThat(outcome.err()).contains("2,000 distinct points", "3 varying", "2 worker");
    assertThat(outcome.out())
        .contains("dimension 2", "held-out loss", "converged 200")
        .doesNotContain("Warning");

    double[] errors =
        paths(run).stream()
            .mapToDouble(
                row -> {
                  double[] a = places[(int) row.getLong(0)];
                  double[] b = places[(int) row.getLong(1)];
                  double exact =
                      unit * Math.hypot(Math.IEEEremainder(a[0] - b[0], 2 * Math.PI), a[1] - b[1]);
                  return Math.abs(row.getDouble(3) - exact) / Math.max(exact, 1e-12);
                })
            .toArray();
    assertThat(errors).hasSize(200);
    assertThat(Scalars.quantile(errors, 0.5)).isLessThan(0.002);
    assertThat(Scalars.quantile(errors, 0.97)).isLessThan(0.02);
    assertThat(ManifoldModel.load(run.resolve("model")).dimension()).isEqualTo(4);
    assertThat(run.resolve("report.html")).content().contains("in.csv");
  }

  @Test
  void sparseDataIsEncodedTrainedAndWarnedOf() throws IOException {
    SplittableRandom random = new SplittableRandom(2);
    double[][] cloud =
        Stream.generate(() -> random.doubles(12).toArray()).limit(200).toArray(double[][]::new);
    Path run = folder.resolve("run");
    Outcome outcome =
        Outcome.of(
                "run",
                "--input",
                TestData.csv(folder.resolve("in.csv"), cloud),
                "--output",
                run,
                "--encoder",
                "pca:6",
                "--pairs",
                "random:10",
                "--steps",
                100,
                "--activation",
                "leaky_relu")
            .assertDone();
    assertThat(outcome.out()).contains("to 6 dimensions", "too sparse");
    assertThat(run.resolve("report.html"))
        .content()
        .contains("too sparse", "\"heldOut\":", "\"caption\":");
    assertThat(paths(run)).hasSize(10);
  }

  @Test
  void whatCannotBeTrainedOnIsRefusedBeforeAnythingIsWritten() throws IOException {
    Path model = folder.resolve("model");
    double[][] same = new double[500][3];
    Path input = TestData.csv(folder.resolve("in.csv"), same);
    Outcome.of("train", "--input", input, "--model", model).assertRefused("distinct", "has 1");
    Arrays.setAll(same, i -> new double[] {i, i % 7, 0});
    TestData.csv(input, same);
    Outcome.of("train", "--input", input, "--model", model, "--sigma", 5000)
        .assertRefused("--sigma", "RMS radius");
    Outcome.of("train", "--input", input, "--model", model, "--workers", 0)
        .assertRefused("--workers");
    TestData.csv(input, new double[3][8193]);
    Outcome.of("train", "--input", input, "--model", model).assertRefused("8193", "8192");
    assertThat(Files.exists(model)).isFalse();
  }
}
