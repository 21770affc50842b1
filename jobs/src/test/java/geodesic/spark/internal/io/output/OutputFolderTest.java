package geodesic.spark.internal.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.internal.format.Tensor;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFolderTest {
  private static final Configuration HADOOP = new Configuration();
  private static final Provenance MADE =
      new Provenance(Map.of("input", "s3a://key:se/cret@b/x"), 7, Map.of("rows", 3L), Map.of());

  @TempDir Path root;
  private Path out;

  @BeforeEach
  void nameTheOutput() {
    out = root.resolve("my out [1] 100%");
  }

  private static OutputFolder check(Path path, boolean overwrite, Path... inputs) {
    List<String> read = Arrays.stream(inputs).map(Path::toString).toList();
    return OutputFolder.check(HADOOP, path.toString(), "run", overwrite, read);
  }

  private static void assertRefused(ThrowingCallable call, String... words) {
    assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContainingAll(words);
  }

  private List<String> files() throws IOException {
    try (Stream<Path> all = Files.walk(out)) {
      return all.filter(Files::isRegularFile)
          .map(p -> out.relativize(p).toString())
          .filter(name -> !name.startsWith(Lease.PREFIX) && !name.matches("_UNFINISHED\\.\\d+"))
          .toList();
    }
  }

  private void writeRun() {
    OutputFolder run = check(out, true);
    run.claim();
    OutputFolder model = run.child("model", "model");
    model.claim();
    model.write("weights", new byte[] {1, 2});
    model.finish(MADE);
    run.write("report.html", new byte[0]);
    run.finish(MADE);
  }

  @Test
  void recordsWhatMadeItWithoutSecretsOrLitter() throws IOException {
    writeRun();
    assertThat(files())
        .containsExactlyInAnyOrder(
            "_geodesic.json", "report.html", "model/_geodesic.json", "model/weights");
    assertThat(Files.readString(out.resolve("model/_geodesic.json")))
        .contains("\"kind\": \"model\"", "\"seed\": 7", "\"rows\": 3", "s3a://key:***@b/x");
    assertThat(HadoopFiles.read(HADOOP, HadoopFiles.path(HADOOP, out + "/model/weights")))
        .containsExactly(1, 2);
  }

  @Test
  void checkingChangesNothingAndClaimingEmpties() throws IOException {
    writeRun();
    assertRefused(() -> check(out, false), "--overwrite");
    OutputFolder again = check(out, true);
    assertThat(files()).hasSize(4);
    again.claim();
    assertThat(files()).containsExactly("_UNFINISHED");
    again.close();
  }

  @Test
  void aTableWithTooFewOrTooManyRowsIsNotPublished() throws IOException {
    var nine = TestSpark.session().range(0, 9, 1, 2).toDF();
    List<Consumer<OutputFolder>> ways =
        List.of(
            table -> table.writeTable(nine, 10),
            table -> table.chunks(TestSpark.session()).complete(InternalRows.chunks(nine), 8),
            table -> table.chunks(TestSpark.session()).complete(InternalRows.chunks(nine), 10));
    out = root.resolve("counted");
    for (Consumer<OutputFolder> way : ways) {
      try (OutputFolder table = check(out, true)) {
        table.claim();
        assertThatThrownBy(() -> way.accept(table))
            .isInstanceOf(SystemFailure.class)
            .hasMessageContaining("came to 9 rows");
        assertThat(files()).noneMatch(name -> name.equals("_SUCCESS") || name.startsWith("part-"));
      }
    }
  }

  @Test
  void overwritingATableLeavesNoOldRows() throws IOException {
    out = root.resolve("plain table");
    for (int rows : new int[] {9, 2}) {
      OutputFolder table = check(out, true);
      table.claim();
      table.writeTable(TestSpark.session().range(0, rows, 1, 2).toDF(), rows);
      assertThat(out.resolve("_UNFINISHED")).exists();
      table.finish(MADE);
    }
    assertThat(TestSpark.session().read().parquet(out.toString()).count()).isEqualTo(2);
    assertThat(files()).noneMatch(name -> name.endsWith(".crc") || name.equals("_UNFINISHED"));
  }

  @Test
  void neverRemovesWhatWeDidNotWrite() throws IOException {
    Path theirs = Files.createDirectory(root.resolve("theirs"));
    Path file = Files.writeString(theirs.resolve("part-0.parquet"), "precious");
    assertRefused(() -> check(theirs, true), "part-0.parquet");
    assertRefused(() -> check(file, true), "is a file");
    assertRefused(() -> check(file.resolve("below"), true).claim(), "Cannot write");
    writeRun();
    Files.writeString(out.resolve("model/notes.txt"), "precious");
    assertRefused(() -> check(out, true), "model/notes.txt");
  }

  @Test
  void neverOverlapsAnInputEvenThroughALink() throws IOException {
    writeRun();
    Path link = Files.createSymbolicLink(root.resolve("link"), out.resolve("model"));
    assertRefused(() -> check(out, true, out), "is the input");
    assertRefused(() -> check(out, true, link), "holds the input");
    assertRefused(() -> check(link.resolve("new"), true, out), "inside the input");
    try (OutputFolder apart = check(out, true, root.resolve(out.getFileName() + "2"))) {
      apart.claim();
      assertThat(files()).containsExactly("_UNFINISHED");
    }
  }

  @Test
  void aFailedJobKeepsItsMarkerOnlyIfItWroteSomething() throws IOException {
    try (OutputFolder run = check(out, false)) {
      run.claim();
      run.child("model", "model").claim();
    }
    assertThat(out).doesNotExist();
    try (OutputFolder run = check(out, false)) {
      run.claim();
      run.write("half", new byte[1]);
    }
    assertThat(files()).containsExactlyInAnyOrder("_UNFINISHED", "half");
  }

  private OutputFolder checkWith(boolean overwrite, Path input, String segments) {
    return OutputFolder.check(
        HADOOP,
        out.toString(),
        "paths",
        overwrite,
        List.of(input.toString()),
        Map.of("points", input.toString(), "segments", segments, "master", "local" + overwrite));
  }

  @Test
  void continuesOnlyTheSameInputsAndOptionsAndNamesWhatChanged() throws IOException {
    Path points = Files.writeString(root.resolve("points.csv"), "1,2");
    try (OutputFolder first = checkWith(false, points, "16")) {
      assertThat(first.resume()).isFalse();
      assertThat(first.settle("chunks", 12)).isEqualTo(12);
      first.saveCheckpoint(Map.of("x", Tensor.of(new int[] {5}, 1)));
    }
    assertRefused(() -> checkWith(false, points, "8"), "--segments was 16 and is now 8");
    Path copy = Files.writeString(root.resolve("copy.csv"), "1,2");
    Files.writeString(points, "1,3");
    assertRefused(() -> checkWith(false, points, "16"), "the files of --points have changed");
    for (boolean overwrite : new boolean[] {false, true}) {
      try (OutputFolder again = checkWith(overwrite, copy, "16")) {
        assertThat(again.resume()).isTrue();
        assertThat(again.settle("chunks", 99)).isEqualTo(12);
        assertThat(again.checkpoint().get("x").ints()).containsExactly(5);
      }
    }
    Files.writeString(out.resolve("notes.txt"), "precious");
    assertRefused(() -> checkWith(true, points, "8"), "notes.txt");
    Files.delete(out.resolve("notes.txt"));
    try (OutputFolder anew = checkWith(true, points, "8")) {
      assertThat(anew.resume()).isFalse();
      assertThat(anew.checkpoint()).isEmpty();
    }
  }

  @Test
  void readsTheFirstFormatsOfAnUnfinishedOutput() throws IOException {
    byte[] text =
        getClass().getResourceAsStream("/geodesic/spark/output/unfinished-v1.json").readAllBytes();
    Marker marker = Marker.read(text, "marker");
    assertThat(marker.plan()).containsEntry("chunks", 12);
    assertThat(marker.identity().parts()).containsEntry("--seed", "0");
    byte[] newer = new String(text, UTF_8).replace("version\": 1", "version\": 2").getBytes(UTF_8);
    assertRefused(() -> Marker.read(newer, "marker"), "format 2");

    byte[] bytes =
        getClass().getResourceAsStream("/geodesic/spark/output/checkpoint-v1.bin").readAllBytes();
    assertThat(Checkpoints.read(bytes, "checkpoint").get("x").values()).containsExactly(1.5, -2);
    bytes[bytes.length - 40]++;
    assertThat(Checkpoints.read(bytes, "checkpoint")).isEmpty();
  }

  @Test
  void readsFormatOneAndRefusesANewerOrDamagedRecord() throws IOException {
    Path manifest = Files.createDirectory(out).resolve("_geodesic.json");
    try (InputStream fixture =
        getClass().getResourceAsStream("/geodesic/spark/output/manifest-v1.json")) {
      Files.copy(fixture, manifest);
    }
    Files.writeString(out.resolve("weights"), "old");
    OutputFolder accepted = check(out, true);
    String text = Files.readString(manifest);
    Files.writeString(manifest, text.replace("\"format_version\": 1", "\"format_version\": 2"));
    assertRefused(accepted::claim, "format 2");
    Files.writeString(manifest, text.substring(0, 40));
    assertRefused(accepted::claim, "damaged");
    assertThat(out.resolve("weights")).hasContent("old");
  }
}
