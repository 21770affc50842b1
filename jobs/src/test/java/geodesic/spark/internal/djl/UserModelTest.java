package geodesic.spark.internal.djl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.conf.Configuration;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The models and their formula are described in make_models.py, which lies beside them. */
class UserModelTest {
  private static final Path MODELS = Path.of("src/test/resources/geodesic/spark/models");
  private static final Configuration HADOOP = new Configuration();

  private static ModelFile read(Path file) {
    return ModelFile.read(HADOOP, HadoopFiles.path(HADOOP, file.toString()));
  }

  private static UserModel open(String name, Integer... rowShape) {
    return UserModel.open(read(MODELS.resolve(name)), List.of(rowShape), List.of(), null);
  }

  private static List<double[]> rows(int count, long seed) {
    Random random = new Random(seed);
    return Stream.generate(() -> random.ints(12, 0, 256).asDoubleStream().toArray())
        .limit(count)
        .toList();
  }

  private static float[] code(double[] row) {
    double weighted = IntStream.range(0, 12).mapToDouble(i -> (i + 1) * row[i]).sum();
    return new float[] {(float) Arrays.stream(row).sum(), (float) weighted};
  }

  private static void assertEncodes(UserModel model, List<double[]> rows) {
    assertThat(model.apply(rows))
        .isDeepEqualTo(rows.stream().map(UserModelTest::code).toArray(float[][]::new));
  }

  private static void assertRefused(ThrowingCallable call, String... words) {
    assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContainingAll(words);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "flat.onnx",
        "batch-1.onnx",
        "batch-4.onnx",
        "no-batch.onnx",
        "double.onnx",
        "bytes.onnx",
        "symbolic.onnx",
        "channels-last.onnx",
        "variance-first.onnx",
        "external.onnx",
        "flat.pt",
        "double.pt",
        "convolution.pt",
        "unbatched.pt",
        "mixing.pt",
        "variational.pt"
      })
  void everyExportGivesTheSameCodes(String name) {
    UserModel model = SerializationUtils.roundtrip(open(name, 12));
    assertEncodes(model, rows(7, 1));
    assertThat(model.outputSize()).isEqualTo(2);
    assertThat(model.notes()).noneMatch(note -> note.contains("Warning"));
  }

  @Property(tries = 15, seed = "1")
  void anyNumberOfRowsKeepsItsOrder(@ForAll @IntRange(max = 600) int count, @ForAll long seed) {
    assertEncodes(open("flat.onnx", 12), rows(count, seed));
    assertEncodes(open("batch-4.onnx", 12), rows(count, seed));
  }

  @Test
  void batchesWhereTheModelAllowsItAndThreadsShareAModel() {
    for (String name : List.of("flat.pt", "flat.onnx")) {
      UserModel model = open(name, 12);
      assertThat(model.batchSize()).isGreaterThan(1);
      IntStream.range(0, 50).parallel().forEach(seed -> assertEncodes(model, rows(30, seed)));
    }
  }

  @Test
  void channelsMoveToWhereTheModelWantsThem() {
    double[] planes = {1, 2, 3, 4, 10, 20, 30, 40, 100, 200, 300, 400};
    double[] pixels = {1, 10, 100, 2, 20, 200, 3, 30, 300, 4, 40, 400};
    assertThat(open("symbolic.onnx", 2, 2, 3).outputShape()).containsExactly(2, 1, 1);
    assertThat(open("convolution.pt", 3, 2, 2).apply(List.of(planes))[0]).isEqualTo(code(planes));
    assertThat(open("convolution.pt", 2, 2, 3).apply(List.of(pixels))[0]).isEqualTo(code(planes));
    assertThat(open("channels-last.onnx", 3, 2, 2).apply(List.of(planes))[0])
        .isEqualTo(code(pixels));
    assertThat(open("channels-last.onnx", 2, 2, 3).apply(List.of(pixels))[0])
        .isEqualTo(code(pixels));
    assertEncodes(open("flat.onnx", 3, 4), rows(2, 1));
  }

  @Test
  void anOutputCanBeChosenAndARandomOneIsReported() {
    ModelFile file = read(MODELS.resolve("variational.pt"));
    assertThat(UserModel.open(file, List.of(12), List.of(), "0").notes())
        .anyMatch(note -> note.contains("different results for the same input"));
    ModelFile named = read(MODELS.resolve("variance-first.onnx"));
    double[] row = rows(1, 1).get(0);
    assertThat(UserModel.open(named, List.of(12), List.of(), "log_var").apply(List.of(row))[0][1])
        .isEqualTo(-code(row)[1]);
    assertRefused(() -> UserModel.open(named, List.of(12), List.of(), "z"), "[log_var, z_mean]");
  }

  @Test
  void rowsThatDoNotFitAreRefused() {
    assertRefused(() -> open("flat.onnx", 13), "[13]", "[any, 12]");
    assertRefused(() -> open("flat.pt", 13), "[13]", "cannot be multiplied");
    assertRefused(() -> open("channels-last.onnx", 3, 4), "--image-size");
    assertRefused(() -> open("two-inputs.onnx", 12), "[x, y]");
    double[] scaled = new double[12];
    scaled[3] = 0.5;
    assertRefused(() -> open("bytes.onnx", 12).apply(List.of(scaled)), "0.5", "--raw-pixels");
    ModelFile file = read(MODELS.resolve("flat.pt"));
    assertRefused(() -> UserModel.open(file, List.of(12), List.of(5, 2), null), "[5, 2]");
  }

  @Test
  void filesThatAreNoModelsAreRefused(@TempDir Path folder) throws IOException {
    assertRefused(() -> open("state-dict.pt", 12), "load_state_dict", "torch.onnx.export");
    assertRefused(() -> open("make_models.py", 12), "neither");
    byte[] whole = Files.readAllBytes(MODELS.resolve("flat.onnx"));
    Path cut = Files.write(folder.resolve("cut.onnx"), Arrays.copyOf(whole, 100));
    assertRefused(() -> UserModel.open(read(cut), List.of(12), List.of(), null), "load cut.onnx");
    try (RandomAccessFile sparse = new RandomAccessFile(cut.toFile(), "rw")) {
      sparse.setLength(2_100_000_000L);
    }
    assertRefused(() -> read(cut), "2100 MB", "limit");
  }
}
