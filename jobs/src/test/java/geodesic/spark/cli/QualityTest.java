package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QualityTest {
  private static final double[][] POINTS = new Sphere(3, 1).sample(400, 1);

  @TempDir Path folder;
  private Path points;

  @BeforeEach
  void writePoints() throws IOException {
    TestSpark.session();
    points = TestData.csv(folder.resolve("points.csv"), POINTS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fast", "high"})
  void everyLevelGivesTheArcWithTheNodesThatWereAskedFor(String level) {
    Path paths = folder.resolve("paths");
    Outcome.of(
            "solve",
            "--model",
            TestData.SPHERE_MODEL,
            "--points",
            points,
            "--output",
            paths,
            "--pairs",
            "random:40",
            "--segments",
            12,
            "--quality",
            level)
        .assertDone();
    List<Row> rows =
        TestSpark.session()
            .read()
            .parquet(paths.toString())
            .select("source", "target", "status", "length", "path")
            .collectAsList();
    assertThat(rows).hasSize(40);
    for (Row row : rows) {
      double arc =
          Math.acos(Vectors.dot(POINTS[(int) row.getLong(0)], POINTS[(int) row.getLong(1)]));
      assertThat(row.getString(2)).isEqualTo("converged");
      assertThat(row.getDouble(3)).isCloseTo(arc, within(0.01 * arc));
      assertThat(row.getList(4)).hasSize(13);
    }
  }

  @Test
  void aLevelChangesOnlyWhatTheUserHasNotSet() throws IOException {
    JsonObject high = training("high", "--steps", 50);
    assertThat(high.get("steps").getAsInt()).isEqualTo(50);
    assertThat(high.get("width").getAsInt())
        .isEqualTo(training("default", "--steps", 50).get("width").getAsInt() * 4 / 3);
    JsonObject fast = training("fast", "--width", 8);
    assertThat(fast.get("width").getAsInt()).isEqualTo(8);
    assertThat(fast.get("steps").getAsInt()).isLessThan(1000);
  }

  private JsonObject training(String level, Object... more) throws IOException {
    Path model = folder.resolve(level);
    Stream<Object> words =
        Stream.of("train", "--input", points, "--model", model, "--quality", level);
    Outcome.of(Stream.concat(words, Stream.of(more)).toArray()).assertDone();
    return JsonParser.parseString(Files.readString(model.resolve("model.json")))
        .getAsJsonObject()
        .getAsJsonObject("training");
  }
}
