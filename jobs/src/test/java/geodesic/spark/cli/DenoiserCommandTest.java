package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.manifold.Sphere;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The denoisers are exact ones of the unit sphere in four coordinates, at the time that is given.
 */
class DenoiserCommandTest {
  private static final String DENOISERS = "src/test/resources/geodesic/spark/denoisers/";
  private static final double[][] ENDS = {{0.6, 0, 0.8, 0}, {0, 0.8, -0.6, 0}};

  @TempDir Path folder;

  @BeforeEach
  void writeTables() throws IOException {
    TestSpark.session();
    write("points.csv", ENDS);
    write("samples.csv", new Sphere(4, 1).sample(3000, 1));
    Files.writeString(folder.resolve("pairs.csv"), "source,target\n0,1\n");
  }

  private void write(String name, double[][] rows) throws IOException {
    Files.write(
        folder.resolve(name),
        Stream.of(rows).map(row -> Arrays.toString(row).replaceAll("[\\[\\] ]", "")).toList());
  }

  /** An @ stands for the test's folder, a % for that of the denoisers, and a + for --denoiser-. */
  private Outcome solve(String options) {
    String line = "solve --points @points.csv --pairs @pairs.csv --output @paths " + options;
    return Outcome.of(
        Stream.of(line.replace("+", "--denoiser-").split(" ", -1))
            .map(word -> word.replace("%", DENOISERS).replace("@", folder + "/"))
            .toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "%noise-by-step.onnx +level 0.1 +time 10 --samples @samples.csv",
        "%velocity-by-step.pt +level 0.2 +time 20 +predicts velocity +shape 2,2",
        "%flow.onnx +level 0.1 +predicts velocity +schedule flow",
        "%clean.pt +level 0.1 +predicts clean +schedule ve"
      })
  void eachKindOfDenoiserGivesTheGreatCircle(String options) {
    solve("--denoiser " + options).assertDone();
    Row row = TestSpark.session().read().parquet(folder.resolve("paths").toString()).first();
    assertThat(row.<String>getAs("status")).isEqualTo("converged");
    assertThat(row.<Double>getAs("length")).isCloseTo(Math.acos(-0.48), withinPercentage(0.05));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--denoiser %flow.onnx | needs --denoiser-level",
        "--manifold none +level 0.1 | need --denoiser FILE",
        "--denoiser %flow.onnx +level 0.1 --manifold none | only one of",
        "--denoiser %flow.onnx +level 0.1 --resolution 1 | leave out --resolution",
        "--denoiser %flow.onnx +level 1 | below 1",
        "--denoiser %flow.onnx +level 0.1 +predicts velocity +schedule ve | vp or flow",
        "--denoiser %flow.onnx +level 0.1 +shape 3,2 | cannot become [3, 2]",
        "--denoiser %flow.onnx +level 0.1 +predicts clean | does not denoise",
        "--denoiser %clean.pt +level 0.1 +schedule ve | does not denoise",
        "--denoiser %noise-by-step.onnx +level 0.1 | whole time step",
        "--denoiser %noise-by-step.onnx +level 0.1 +time 100 | fails on points",
        "--denoiser %velocity-by-step.pt +level 0.2 +time 20 | --denoiser-shape",
        "--denoiser %random.pt +level 0.1 | from call to call",
        "--denoiser %../models/flat.onnx +level 0.1 | is a --projection"
      })
  void refusesAMistakeBeforeItWrites(String options, String message) {
    solve(options).assertRefused(message);
    assertThat(folder.resolve("paths")).doesNotExist();
  }
}
