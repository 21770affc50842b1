package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import geodesic.spark.TestSpark;
import geodesic.spark.encode.EncodeJob;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.InputOptions;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tiny models, with the codes that sentence-transformers and transformers give. See
 * make_pretrained.py.
 */
class PretrainedEncoderTest {
  private static final Path MODELS = Path.of("src/test/resources/geodesic/spark/pretrained");
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir Path folder;

  private static JsonNode cases(String kind) throws IOException {
    return JSON.readTree(MODELS.resolve("codes.json").toFile()).path(kind);
  }

  /** A copy of a model, with the files that a case replaces or, where they are null, removes. */
  private Path model(String name, JsonNode files) throws IOException {
    Path copy = Files.createTempDirectory(folder, name);
    FileUtils.copyDirectory(MODELS.resolve(name).toFile(), copy.toFile());
    for (Map.Entry<String, JsonNode> file : files.properties()) {
      Files.deleteIfExists(copy.resolve(file.getKey()));
      if (!file.getValue().isNull()) {
        JSON.writeValue(copy.resolve(file.getKey()).toFile(), file.getValue());
      }
    }
    return copy;
  }

  private static List<Row> encode(Path input, Path model) {
    return EncodeJob.encode(
            TestSpark.session(),
            input.toString(),
            InputOptions.defaults(),
            EncodeOptions.of(model.toString()))
        .collectAsList();
  }

  private static void assertCodes(List<Row> rows, JsonNode expected, double tolerance) {
    assertThat(rows).hasSize(expected.size());
    for (int r = 0; r < rows.size(); r++) {
      List<Float> code = rows.get(r).getList(1);
      assertThat(code).hasSize(expected.get(r).size());
      for (int i = 0; i < code.size(); i++) {
        assertThat(code.get(i).doubleValue())
            .as("row " + r)
            .isCloseTo(expected.get(r).get(i).asDouble(), within(tolerance));
      }
    }
  }

  @Test
  void textsGetTheCodesOfSentenceTransformersUnderEachPooling() throws IOException {
    assertThat(cases("text")).hasSize(4);
    for (JsonNode one : cases("text")) {
      assertCodes(
          encode(MODELS.resolve("texts.csv"), model("text", one.path("files"))),
          one.path("codes"),
          1e-5);
    }
  }

  @Test
  void imagesOfAnySizeGetTheCodesOfTransformersUnderEachPreprocessor() throws IOException {
    assertThat(cases("image")).hasSize(3);
    for (JsonNode one : cases("image")) {
      assertCodes(
          encode(MODELS.resolve("images"), model("image", one.path("files"))),
          one.path("codes"),
          5e-3);
    }
  }

  @Test
  void imagesInParquetAndInAnArrayGetTheSameCodes() throws IOException {
    Path table = folder.resolve("table");
    TestSpark.session()
        .read()
        .format("binaryFile")
        .load(MODELS.resolve("images").toString())
        .orderBy("path")
        .coalesce(1)
        .selectExpr("struct(content as bytes, path) image", "length")
        .write()
        .parquet(table.toString());
    JsonNode expected = cases("image").get(0).path("codes");
    assertCodes(encode(table, MODELS.resolve("image")), expected, 5e-3);
    assertCodes(
        encode(MODELS.resolve("first-image.npy"), MODELS.resolve("image")),
        JSON.createArrayNode().add(expected.get(0)),
        5e-3);
  }

  @Test
  void theCommandCountsCutAndEmptyTextsAndKeepsTheTexts() {
    Path input = folder.resolve("input");
    TestSpark.session()
        .sql("select * from values ('the cat'), (repeat('a dog ', 20)), (null) as t(Question)")
        .coalesce(1)
        .write()
        .parquet(input.toString());
    Path points = folder.resolve("points");
    Outcome outcome =
        Outcome.of(
                "encode",
                "--input",
                input,
                "--text-column",
                "question",
                "--encoder",
                MODELS.resolve("text"),
                "--output",
                points)
            .assertDone();
    assertThat(outcome.err())
        .contains("cut to 12 tokens", "mean pooling", "1 of the 3 texts", "An empty text");
    Row first = TestSpark.session().read().parquet(points.toString()).orderBy("id").first();
    assertThat(first.<String>getAs("Question")).isEqualTo("the cat");
  }

  @Test
  void eachLineOfAPlainFileIsATextWhateverItHolds() throws IOException {
    List<String> texts = List.of("# the cat", "\"a, dog", "text", "12");
    assertThat(encode(Files.write(folder.resolve("a.txt"), texts), MODELS.resolve("text")))
        .extracting(row -> row.getString(2))
        .isEqualTo(texts);
    Path lines = Files.writeString(folder.resolve("a.jsonl"), "{\"text\": \"007\", \"n\": 1.5}\n");
    assertThat(encode(lines, MODELS.resolve("text")).get(0).getString(2)).isEqualTo("007");
  }

  @Test
  void aRunShowsRealTextsAlongItsPathsAndSoDoesALaterReport() throws IOException {
    List<String> words = List.of("the", "cat", "sat", "a", "dog");
    List<String> texts =
        IntStream.range(0, 125)
            .mapToObj(i -> words.get(i % 5) + " " + words.get(i / 5 % 5) + " " + words.get(i / 25))
            .toList();
    JsonNode strips = strips(Files.write(folder.resolve("a.txt"), texts), "text");
    assertThat(strips).isNotEmpty();
    for (JsonNode strip : strips) {
      String source = strip.path("caption").asText().split(" ", -1)[1];
      assertThat(strip.at("/rows/0/texts/0").asText())
          .isEqualTo(texts.get(Integer.parseInt(source)));
    }
  }

  @Test
  void aRunShowsRealImagesAlongItsPaths() throws IOException {
    Path input = Files.createDirectory(folder.resolve("images"));
    for (int i = 0; i < 60; i++) {
      BufferedImage image = new BufferedImage(200, 100, BufferedImage.TYPE_INT_RGB);
      int[] colour = new int[200 * 100];
      Arrays.fill(colour, 0x40000 * i + 0x2080);
      image.setRGB(0, 0, 200, 100, colour, 0, 200);
      ImageIO.write(image, "png", input.resolve((100 + i) + ".png").toFile());
    }
    JsonNode strip = strips(input, "image").get(0);
    int source = Integer.parseInt(strip.path("caption").asText().split(" ", -1)[1]);
    BufferedImage first =
        ImageIO.read(new ByteArrayInputStream(strip.at("/rows/0/frames/0").binaryValue()));
    assertThat(List.of(first.getWidth(), first.getHeight(), first.getRGB(9, 9) & 0xffffff))
        .containsExactly(96, 48, 0x40000 * source + 0x2080);
  }

  /** The strips of a run's page, which {@code report} must give again without the input. */
  private JsonNode strips(Path input, String model) throws IOException {
    TestSpark.session();
    Path run = folder.resolve("run");
    Outcome.of(
            "run",
            "--input",
            input,
            "--encoder",
            MODELS.resolve(model),
            "--steps",
            100,
            "--pairs",
            "random:20",
            "--output",
            run)
        .assertDone();
    String page = Files.readString(run.resolve("report.html"));
    assertThat(page).doesNotContain("No decoded strips");
    FileUtils.forceDelete(input.toFile());
    Outcome.of("report", run, "--overwrite").assertDone();
    assertThat(Files.readString(run.resolve("report.html"))).isEqualTo(page);
    JsonNode data =
        JSON.readTree(StringUtils.substringBetween(page, "application/json\">", "</script"));
    assertThat(data.at("/neighbours/0/rows/1/" + (model.equals("text") ? "texts" : "frames")))
        .hasSize(6);
    return data.path("strips");
  }

  @Test
  void mistakesAreNamed() throws IOException {
    Path texts = MODELS.resolve("texts.csv");
    Path text = MODELS.resolve("text");
    refusal(texts, text, "--text-column", "question").assertRefused("'question'", "--text-column");
    refusal(texts, "pca:1", "--text-column", "text").assertRefused("tokenizer.json");
    refusal(MODELS.resolve("images"), text).assertRefused("no text");
    refusal(texts, model("text", JSON.readTree("{\"onnx/model.onnx\": null}")))
        .assertRefused("no ONNX file");
    refusal(texts, model("text", JSON.readTree("{\"tokenizer.json\": [1]}")))
        .assertRefused("tokenizer.json");
    refusal(texts, model("text", JSON.readTree("{\"modules.json\": [{\"type\": \"a.Dense\"}]}")))
        .assertRefused("Dense");
    refusal(
            MODELS.resolve("images"),
            model("image", JSON.readTree("{\"preprocessor_config.json\": {\"do_pad\": true}}")))
        .assertRefused("do_pad");
    refusal(Files.writeString(folder.resolve("a.csv"), "x,y\n1,2\n"), MODELS.resolve("image"))
        .assertRefused("reads images");
  }

  private Outcome refusal(Path input, Object encoder, String... more) {
    TestSpark.session();
    Object[] words = {
      "encode", "--input", input, "--encoder", encoder, "--output", folder.resolve("out")
    };
    return Outcome.of(Stream.concat(Stream.of(words), Stream.of(more)).toArray());
  }
}
