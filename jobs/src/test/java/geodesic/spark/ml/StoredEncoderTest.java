package geodesic.spark.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A saved stage gives the codes that later stages were fitted to. */
class StoredEncoderTest {
  private static final Path RESOURCES = Path.of("src/test/resources/geodesic/spark");

  @TempDir Path folder;

  private static void assertCodes(Path stage, Dataset<Row> rows, Path file, String pointer)
      throws IOException {
    ObjectMapper json = new ObjectMapper();
    double[][] expected =
        json.treeToValue(json.readTree(file.toFile()).at(pointer), double[][].class);
    List<Row> codes = LatentEncoderModel.load(stage.toString()).transform(rows).collectAsList();
    assertThat(codes).hasSize(expected.length);
    for (int i = 0; i < expected.length; i++) {
      assertThat(codes.get(i).<Vector>getAs("z").toArray())
          .containsExactly(expected[i], within(1e-4));
    }
  }

  /**
   * That release took the first token of this Swin, and kept no file that names the architecture.
   */
  @Test
  void aStageOfRelease020KeepsItsCodes() throws IOException {
    Dataset<Row> images =
        TestSpark.session()
            .read()
            .format("binaryFile")
            .load(RESOURCES + "/pretrained/images")
            .orderBy("path")
            .selectExpr("content raw");
    assertCodes(
        RESOURCES.resolve("stages/0.2.0/image-encoder"),
        images,
        RESOURCES.resolve("stages/0.2.0/image-codes.json"),
        "");
  }

  @Test
  void aStageKeepsItsPromptAndItsLength() throws IOException {
    Dataset<Row> texts = TestSpark.session().read().text(RESOURCES + "/pretrained/blanks.txt");
    new LatentEncoder()
        .setEncoder(RESOURCES + "/pretrained/truncated")
        .setPrompt("on ")
        .setMaxTokens(7)
        .setInputCol("value")
        .fit(texts)
        .save(folder.resolve("stage").toString());
    assertCodes(
        folder.resolve("stage"),
        texts,
        RESOURCES.resolve("pretrained/architectures.json"),
        "/truncated");
  }
}
