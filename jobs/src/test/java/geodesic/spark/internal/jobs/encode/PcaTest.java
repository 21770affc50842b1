package geodesic.spark.internal.jobs.encode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.TestSpark;
import geodesic.spark.encode.Pca;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.pca.PcaModel;
import geodesic.spark.internal.progress.Feedback;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PcaTest {
  private static final Path FIXTURE = Path.of("src/test/resources/geodesic/spark/models/pca-v1");
  private static final int ROWS = 40;
  private static final double[] SPREADS = {5, 3, 1};

  @TempDir Path folder;

  /** Vectors of the discrete cosine transform: orthonormal, and for k above 0 centred. */
  private static double cosine(int k, int i, int length) {
    return Math.sqrt(2.0 / length) * Math.cos(Math.PI * k * (i + 0.5) / length);
  }

  /** A row of a matrix whose singular values are the spreads, and whose vectors are cosines. */
  private static double[] row(int r, int width, double unit, double offset) {
    double[] row = new double[width];
    for (int i = 0; i < width; i++) {
      for (int k = 0; k < SPREADS.length; k++) {
        row[i] += unit * SPREADS[k] * cosine(k + 1, r, ROWS) * cosine(k + 1, i, width);
      }
      row[i] += offset * (1 + i % 2);
    }
    return row;
  }

  private PcaModel fit(List<double[]> data, int components) {
    List<Row> rows = data.stream().map(row -> RowFactory.create((Object) row)).toList();
    String path = folder.resolve("data").toString();
    var spark = TestSpark.session();
    spark.createDataFrame(rows, StructType.fromDDL("z array<double>")).write().parquet(path);
    PointTable table = PointTable.read(spark, path, InputOptions.defaults());
    return PcaFit.fit(table, components, Feedback.silent());
  }

  // The widths take the three methods, and the last cases ask for more than the rank.
  @ParameterizedTest
  @CsvSource({
    "6, 2, 1, 1e9",
    "300, 1, 1e-12, 0",
    "5000, 2, 1e6, 1e9",
    "6, 6, 1, 1",
    "300, 5, 1, 1"
  })
  void findsAKnownDecomposition(int width, int components, double unit, double offset) {
    List<double[]> data = new ArrayList<>();
    for (int r = 0; r < ROWS; r++) {
      data.add(row(r, width, unit, offset));
    }
    double[] broken = new double[width];
    broken[1] = Double.NaN;
    data.add(broken);
    PcaModel pca = fit(data, components);

    int rank = Math.min(components, SPREADS.length);
    double kept = Arrays.stream(SPREADS, 0, rank).map(s -> s * s).sum() / 35;
    assertThat(pca.explainedVariance()).isCloseTo(kept, within(1e-5));
    double[] code = pca.encode(data.get(3));
    assertThat(code).hasSize(components);
    double[][] axes = pca.components();
    for (int k = 0; k < components; k++) {
      double expected = k < rank ? SPREADS[k] * cosine(k + 1, 3, ROWS) : 0;
      assertThat(Math.abs(code[k]) / unit).isCloseTo(Math.abs(expected), within(1e-5));
      for (int other = 0; other <= k; other++) {
        assertThat(Vectors.dot(axes[k], axes[other])).isCloseTo(k == other ? 1 : 0, within(1e-9));
      }
    }
    if (rank == SPREADS.length) {
      assertThat(pca.decode(code)).containsExactly(data.get(3), within(1e-6));
    }
  }

  @Test
  void refusesRowsThatAreAllTheSame() {
    assertThatThrownBy(() -> fit(List.of(new double[] {1, 2}, new double[] {1, 2}), 1))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("rows that differ");
  }

  @Test
  void readsFormatOne() {
    Pca pca = Pca.load(new Configuration(), FIXTURE.toString());
    assertThat(pca.encode(new double[] {4, 6, 5}))
        .containsExactly(new double[] {5, 2}, within(1e-12));
    assertThat(pca.decode(new double[] {5, 2}))
        .containsExactly(new double[] {4, 6, 5}, within(1e-12));
  }

  @Test
  void refusesANewerOrDamagedFolder() throws IOException {
    String json = Files.readString(FIXTURE.resolve("encoder.json"));
    byte[] weights = Files.readAllBytes(FIXTURE.resolve("encoder.safetensors"));
    assertRefused(
        json.replace("\"format_version\": 1", "\"format_version\": 2"), weights, "format 2");
    assertRefused(json.substring(0, 30), weights, "damaged");
    weights[weights.length - 3]++;
    assertRefused(json, weights, "altered");
  }

  private void assertRefused(String json, byte[] weights, String words) throws IOException {
    Files.writeString(folder.resolve("encoder.json"), json);
    Files.write(folder.resolve("encoder.safetensors"), weights);
    assertThatThrownBy(() -> Pca.load(new Configuration(), folder.toString()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(words);
  }
}
