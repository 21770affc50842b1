package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.spark.TestSpark;
import geodesic.spark.encode.EncodeJob;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EncodeCommandTest {
  private static final Path MODELS = Path.of("src/test/resources/geodesic/spark/models");

  @TempDir Path folder;
  private Path points;

  @BeforeEach
  void startSpark() {
    TestSpark.session();
    points = folder.resolve("my points");
  }

  private Outcome encode(Path input, Object encoder, Path output, String... more) {
    List<Object> words = new ArrayList<>();
    words.addAll(List.of("encode", "--input", input, "--encoder", encoder, "--output", output));
    words.addAll(List.of(more));
    return Outcome.of(words.toArray());
  }

  private static List<Row> read(Path table) {
    return TestSpark.session().read().parquet(table.toString()).orderBy("id").collectAsList();
  }

  private static float firstCoordinate(Row row) {
    return row.<Float>getList(1).get(0);
  }

  private Path line() throws IOException {
    return Files.writeString(
        folder.resolve("line.csv"), "id,x,y,kind\na,1000,2000,p\nb,1003,2004,q\nc,1006,2008,r\n");
  }

  @Test
  void aPcaIsCentredKeepsLabelsAndEncodesMoreData() throws IOException {
    assertThat(encode(line(), "pca:1", points).assertDone().out())
        .contains("3 rows from 2 to 1 dimensions", points.toString());
    List<Row> rows = read(points);
    assertThat(rows.get(0).schema().simpleString())
        .isEqualTo("struct<id:string,z:array<float>,kind:string>");
    assertThat(rows)
        .extracting(row -> row.getString(0) + row.getString(2))
        .containsExactly("ap", "bq", "cr");
    assertThat(firstCoordinate(rows.get(0))).isCloseTo(-5, within(1e-5f));
    assertThat(firstCoordinate(rows.get(2))).isCloseTo(5, within(1e-5f));

    Path more = Files.writeString(folder.resolve("more.csv"), "id,x,y\nd,1009,2012\n");
    encode(more, points, folder.resolve("more")).assertDone();
    assertThat(firstCoordinate(read(folder.resolve("more")).get(0))).isCloseTo(10, within(1e-5f));

    encode(more, "pca:1", points).assertRefused("--overwrite");
    encode(more, points, points, "--overwrite").assertRefused("is the input");
    encode(more, "pca:3", points, "--overwrite").assertRefused("pca:3", "2 values");
    Path wide = Files.writeString(folder.resolve("wide.csv"), "x,y,z\n1,2,3\n");
    encode(wide, points, folder.resolve("wide")).assertRefused("[2]", "[3]");
    assertThat(read(points)).hasSize(3);
  }

  @Test
  void aNetworkEncodesEveryRowAndNaNStaysNaN() {
    Path input = folder.resolve("input");
    TestSpark.session()
        .range(0, 700, 1, 2)
        .selectExpr(
            "id",
            "array_repeat(if(id = 5, double('NaN'), double(id)), 12) as z",
            "concat('n', id) as `my.label`")
        .write()
        .parquet(input.toString());
    Outcome outcome = encode(input, MODELS.resolve("variational.pt"), points).assertDone();
    assertThat(outcome.err()).contains("'1' is taken", "1 rows have a code that is not finite");
    PointTable table =
        PointTable.read(TestSpark.session(), input.toString(), InputOptions.defaults());
    EncodeOptions onnx = EncodeOptions.of(MODELS.resolve("batch-4.onnx").toString());
    for (List<Row> rows : List.of(read(points), EncodeJob.encode(table, onnx).collectAsList())) {
      assertThat(rows).hasSize(700);
      for (Row row : rows) {
        float value = row.getLong(0) == 5 ? Float.NaN : (float) row.getLong(0);
        assertThat(row.<Float>getList(1)).containsExactly(12 * value, 78 * value);
        assertThat(row.<String>getAs("my.label")).isEqualTo("n" + row.getLong(0));
      }
    }
  }

  @Test
  void mistakesLeaveNoOutput() throws IOException {
    encode(line(), "pca:0", points).assertRefused("pca:0");
    encode(line(), "absent.onnx", points).assertRefused("absent.onnx");
    encode(line(), MODELS, points).assertRefused("no saved PCA");
    encode(line(), "pca:1", points, "--encoder-output", "mu").assertRefused("ONNX");
    encode(line(), MODELS.resolve("flat.onnx"), points).assertRefused("[2]", "[any, 12]");
    encode(folder.resolve("absent.csv"), "pca:1", points).assertRefused("absent.csv");
    assertThat(points).doesNotExist();
  }

  @Test
  void aDecoderGetsPointsInTheShapeInWhichTheyWereSaved() {
    Path awkward = MODELS.resolveSibling("inputs/awkward");
    for (String decoder : List.of("up.pt", "up_symbolic.onnx")) {
      Outcome outcome =
          Outcome.of(
              "decode",
              "--input",
              awkward.resolve("latents488.npy"),
              "--decoder",
              awkward.resolve(decoder),
              "--output",
              folder.resolve(decoder));
      assertThat(outcome.assertDone().out()).contains("6 rows to the shape [3, 16, 16]");
    }
  }
}
