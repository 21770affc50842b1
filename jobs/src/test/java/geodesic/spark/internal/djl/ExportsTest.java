package geodesic.spark.internal.djl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that PyTorch's exporters wrote, with what PyTorch gives. See make_exports.py. */
class ExportsTest {
  private static final Path EXPORTS = Path.of("src/test/resources/geodesic/spark/models/exports");
  private static final Configuration HADOOP = new Configuration();

  private static ModelFile read(Path file) {
    return ModelFile.read(HADOOP, HadoopFiles.path(HADOOP, file.toString()));
  }

  /** The rows of float32 at the end of a .npy file. */
  private static List<double[]> rows(Path file, int count, int width) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    ByteBuffer values =
        ByteBuffer.wrap(bytes)
            .order(ByteOrder.LITTLE_ENDIAN)
            .position(bytes.length - 4 * count * width);
    return Stream.generate(
            () -> IntStream.range(0, width).mapToDouble(i -> values.getFloat()).toArray())
        .limit(count)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "traced.pt, 1e-5",
    "renamed.onnx, 1e-5",
    "opset-23.onnx, 1e-5",
    "ir-13.onnx, 1e-5",
    "half.pt, 3e-3",
    "half.onnx, 3e-3",
    "bfloat16.pt, 2e-2",
    "bfloat16-output.pt, 1e-2",
    "bfloat16-output.onnx, 1e-2"
  })
  void everyExportGivesPyTorchsCodes(String name, double tolerance) throws IOException {
    float[][] codes =
        UserModel.open(read(EXPORTS.resolve(name)), List.of(12), List.of(), null)
            .apply(rows(EXPORTS.resolve("x.npy"), 7, 12));
    List<double[]> expected = rows(EXPORTS.resolve("codes.npy"), 7, 3);
    for (int i = 0; i < 21; i++) {
      assertThat((double) codes[i / 3][i % 3])
          .isCloseTo(expected.get(i / 3)[i % 3], within(tolerance));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 20})
  void convolutionsOfManyShapesAgreeWithOnnxRuntime(int batch) {
    InputLayout layout =
        new InputLayout(
            List.of(1296), 1, InputLayout.ANY_BATCH, ai.djl.ndarray.types.DataType.FLOAT32);
    Random random = new Random(batch);
    List<double[]> rows =
        Stream.generate(() -> random.doubles(1296, -1, 1).toArray()).limit(batch).toList();
    var expected = LoadedModel.of(read(EXPORTS.resolve("convolutions.onnx"))).call(layout, rows);
    var actual = LoadedModel.of(read(EXPORTS.resolve("convolutions.pt"))).call(layout, rows);
    assertThat(actual).hasSize(13);
    for (int layer = 0; layer < actual.size(); layer++) {
      float[] values = expected.get(layer).values();
      double largest =
          IntStream.range(0, values.length)
              .mapToDouble(i -> Math.abs(values[i]))
              .max()
              .orElseThrow();
      assertThat(actual.get(layer).values())
          .containsExactly(values, within((float) (1e-4 * largest)));
    }
  }

  @Test
  void anEncoderOfStridedConvolutionsGivesPyTorchsCodes() throws IOException {
    Path awkward = EXPORTS.resolve("../../inputs/awkward").normalize();
    float[][] codes =
        UserModel.open(
                read(awkward.resolve("conv_encoder.pt")), List.of(3, 16, 16), List.of(), null)
            .apply(rows(awkward.resolve("conv_encoder_input.npy"), 6, 768));
    List<double[]> expected = rows(awkward.resolve("conv_encoder_right.npy"), 6, 4);
    for (int i = 0; i < 24; i++) {
      assertThat((double) codes[i / 4][i % 4]).isCloseTo(expected.get(i / 4)[i % 4], within(1e-5));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "renamed/encoder.onnx",
    "ir11_opset18.onnx",
    "ir10_opset23.onnx",
    "half.pt",
    "bfloat16_out.pt"
  })
  void modelsThatWereOnceRefusedGiveACodeForEachRow(String name) throws IOException {
    Path awkward = EXPORTS.resolve("../../inputs/awkward").normalize();
    float[][] codes =
        UserModel.open(read(awkward.resolve(name)), List.of(12), List.of(), null)
            .apply(rows(awkward.resolve("x.npy"), 60, 12));
    assertThat(Stream.of(codes).map(Arrays::toString))
        .hasSize(60)
        .doesNotHaveDuplicates()
        .noneMatch(code -> code.contains("NaN"));
  }

  @Test
  void missingWeightsAndExportArchivesAreNamed(@TempDir Path folder) throws IOException {
    Path alone = Files.copy(EXPORTS.resolve("renamed.onnx"), folder.resolve("alone.onnx"));
    assertThatThrownBy(() -> read(alone))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("before-renaming.onnx.data");
    Path archive = folder.resolve("model.pt2");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive))) {
      zip.putNextEntry(new ZipEntry("model/archive_format"));
    }
    assertThatThrownBy(() -> read(archive))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("torch.export.load");
  }

  @Test
  void theNamesOfWeightsStayInsideTheFolderWhateverTheBytes() throws IOException {
    byte[] whole = Files.readAllBytes(EXPORTS.resolve("renamed.onnx"));
    String text = new String(whole, ISO_8859_1);
    assertThatThrownBy(
            () ->
                ExternalWeights.names("m", text.replace("before-", "../ore-").getBytes(ISO_8859_1)))
        .hasMessageContaining("not inside");
    int at = text.indexOf("location");
    Random random = new Random(1);
    for (int trial = 0; trial < 5000; trial++) {
      byte[] damaged =
          Arrays.copyOfRange(whole, at - random.nextInt(8), at + 1 + random.nextInt(40));
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      try {
        assertThat(ExternalWeights.names("m", damaged)).noneMatch(name -> name.startsWith("/"));
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("not inside");
      }
    }
  }
}
