package geodesic.spark.internal.io;

import static geodesic.spark.internal.io.Read.points;
import static geodesic.spark.internal.io.Read.refused;
import static geodesic.spark.internal.io.Read.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Most of these files hold the 60 rows of x.npy, to four places. */
class AwkwardFilesTest {
  private static PointTable read(String name) {
    return PointTable.read(
        TestSpark.session(), Read.AWKWARD.resolve(name).toString(), InputOptions.defaults());
  }

  private static List<Row> rows(String name) {
    return read(name).rows().collectAsList();
  }

  @ParameterizedTest
  @CsvSource({
    "glove_hash.txt, wa", "glove_quote.txt, wa", "word2vec.txt, wa", "tensor_list_cell.csv, doc0",
        "array_list_cell.csv, doc0",
    "nested_vector.jsonl, 0", "tensor_scalars.csv, 0", "x.safetensors, 0", "x.fvecs, 0",
        "f16_list.parquet, 0",
    "uuid_id.parquet, ffe42279-f3bd-0683-66a8-52c1bb9651f3"
  })
  void eachGivesTheSamePoints(String name, String firstId) throws IOException {
    byte[] npy = Files.readAllBytes(Read.AWKWARD.resolve("x.npy"));
    ByteBuffer expected = ByteBuffer.wrap(npy).order(ByteOrder.LITTLE_ENDIAN).position(128);
    List<Row> rows = rows(name);
    assertThat(rows).hasSize(60);
    assertThat(rows.get(0).get(0)).hasToString(firstId);
    for (Row row : rows) {
      assertThat(row.<Double>getList(1)).hasSize(12);
      for (double value : row.<Double>getList(1)) {
        assertThat(value)
            .isCloseTo(expected.getFloat(), within(name.startsWith("f16") ? 1e-3 : 1e-6));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "scanpy_obsm3.csv, X_pca1..X_pca8 or X_tsne1..X_tsne2",
    "duck_brotli.parquet, brotli",
    "dict.json, one JSON document"
  })
  void whatStaysUnreadIsNamed(String name, String cause) {
    refused(() -> read(name), name, cause);
  }

  @Test
  void decimalsAndImagesInParquet() {
    List<Row> decimals = rows("decimal_bytes.parquet");
    assertThat(decimals).hasSize(60);
    assertThat(decimals.get(0).getList(1)).containsExactly(1.0, 0.0);
    assertThat(read("hf_image.parquet").shape()).containsExactly(3, 8, 8);
    assertThat(rows("hf_image.parquet")).hasSize(60);
  }

  @Test
  @SuppressWarnings("unchecked")
  void picturesAreReadAsTheyAreSeen() {
    List<Object> turned = points(Read.AWKWARD.resolve("exif")).column(1);
    assertThat((List<Double>) turned.get(0))
        .zipSatisfy(
            (List<Double>) turned.get(1), (a, b) -> assertThat(a).isCloseTo(b, within(0.05)));
    Read glyphs = points(Read.AWKWARD.resolve("glyphs"));
    assertThat(glyphs.column(1)).hasSize(3).doesNotHaveDuplicates();
    assertThat(glyphs.notes()).contains("transparency");
  }
}
