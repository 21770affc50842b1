package geodesic.spark.internal.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.format.Tensor;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.stored.OutputFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Outputs on an {@link ObjectStore} that fails at each of its steps in turn. */
class StoreFailuresTest {
  private static final Provenance MADE = new Provenance(Map.of(), 0, Map.of(), Map.of());
  private static final int ROWS = 6;
  private static final long OLD = 100;
  private static final long NEW = 200;

  private final SparkSession spark = TestSpark.session();
  private final Configuration hadoop = spark.sparkContext().hadoopConfiguration();

  @TempDir Path root;

  @BeforeEach
  void mountTheStore() {
    hadoop.set("fs.store.impl", ObjectStore.class.getName());
  }

  @AfterEach
  void mendTheStore() {
    var unused = ObjectStore.mend();
  }

  /** Writes a model and a table as {@code run} does. The table's rows count up from a number. */
  private void run(Path folder, long first, int chunks) {
    try (OutputFolder run =
        OutputFolder.check(
            hadoop, "store://" + folder, "run", true, List.of(), Map.of("first", "" + first))) {
      run.resume();
      OutputFolder model = run.child("model", "model");
      if (!model.isFinished()) {
        model.resume();
        for (int round = model.checkpoint().isEmpty() ? 0 : 1; round < 2; round++) {
          model.saveCheckpoint(Map.of("round", Tensor.of(new int[] {round}, 1)));
        }
        model.write("weights", ("weights of " + first).getBytes(UTF_8));
        model.finish(MADE);
      }
      OutputFolder table = run.child("table", "paths");
      table.resume();
      int count = table.settle("chunks", chunks);
      // With one chunk in each wave, no task outlives a failed job.
      table
          .chunks(spark)
          .complete(
              count,
              1,
              wave ->
                  Transfers.parallelize(spark.sparkContext(), List.of(wave[0]), 1)
                      .map(n -> chunk(first, n, count)),
              ROWS);
      table.finish(MADE);
      run.finish(MADE);
    }
  }

  private static ChunkContent chunk(long first, int number, int count) {
    return new RowChunk(
        new StructType().add("n", "long"),
        IntStream.range(0, ROWS)
            .filter(row -> row % count == number)
            .mapToObj(row -> RowFactory.create(first + row))
            .iterator());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatReadsAsWholeIsWholeAndTheSameCommandFinishesTheRest(boolean kill) throws IOException {
    Path earlier = root.resolve("earlier");
    run(earlier, OLD, 2);
    int failures = 0;
    for (int step = 0; ; step++) {
      Path out = root.resolve("failing at " + step);
      FileUtils.copyDirectory(earlier.toFile(), out.toFile());
      ObjectStore.failAt(step, kill);
      boolean done = succeeds(() -> run(out, NEW, 2));
      if (!ObjectStore.mend()) {
        break;
      }
      failures += done ? 0 : 1;
      assertNothingFalselyWhole(out);

      if (!done) {
        // The writer is this very process, so its lease would be waited for.
        for (Path file : files(out)) {
          if (file.getFileName().toString().startsWith(Lease.PREFIX)) {
            Files.delete(file);
          }
        }
        // Another cluster would propose other chunks.
        run(out, NEW, 3);
      }
      assertThat(files(out)).noneMatch(file -> file.endsWith(OutputFolder.UNFINISHED));
      assertThat(rows(out.resolve("table"))).as("%s", out).isEqualTo(counting(NEW));
      assertThat(out.resolve("model/weights")).hasContent("weights of " + NEW);
    }
    assertThat(failures).isGreaterThan(50);
  }

  private void assertNothingFalselyWhole(Path out) throws IOException {
    Path table = out.resolve("table");
    Path model = out.resolve("model");
    boolean all = readsAsWhole(out);
    if (all || readsAsWhole(table)) {
      assertThat(rows(table)).as("%s", table).isIn(counting(OLD), counting(NEW));
    }
    if (all || readsAsWhole(model)) {
      assertThat(model.resolve("weights")).content().isIn("weights of " + OLD, "weights of " + NEW);
    }
    if (all) {
      assertThat(model.resolve("weights")).hasContent("weights of " + rows(table).get(0));
    }
  }

  /** A reader takes a folder for whole if it has no marker, and a record or any other contents. */
  private static boolean readsAsWhole(Path folder) throws IOException {
    return !Files.exists(folder.resolve(OutputFolder.UNFINISHED))
        && files(folder).stream()
            .anyMatch(file -> file.getFileName().toString().matches("[^_].*|_geodesic.json"));
  }

  @Test
  void theSecondCopyOfATaskNeverRemovesTheFirstOnesFile() throws IOException {
    for (int step = 0; ; step++) {
      Path file = root.resolve("chunk " + step);
      Draft second = new Draft(hadoop, HadoopFiles.path(hadoop, "store://" + file), "_", () -> {});
      second.stream().write("second".getBytes(UTF_8));
      Files.writeString(file, "first");
      ObjectStore.failAt(step, true);
      boolean done = succeeds(second::commitUnlessPresent);
      boolean reached = ObjectStore.mend();
      second.close();
      assertThat(file).hasContent("first");
      if (!reached) {
        assertThat(done).isTrue();
        assertThat(files(root)).hasSize(step + 1).hasSizeGreaterThan(2);
        break;
      }
    }
  }

  @Test
  void aFileThatIsReplacedIsOldOrNewOrAbsent() throws IOException {
    Path file = root.resolve("paths.csv");
    for (int step = 0; ; step++) {
      Files.writeString(file, "old rows");
      OutputFile output = OutputFile.check(hadoop, "store://" + file, true, List.of());
      ObjectStore.failAt(step, true);
      var unused = succeeds(() -> output.write("new rows".getBytes(UTF_8)));
      if (!ObjectStore.mend()) {
        assertThat(file).hasContent("new rows");
        break;
      }
      assertThat(Files.exists(file) ? Files.readString(file) : "absent")
          .isIn("old rows", "new rows", "absent");
    }
  }

  private static boolean succeeds(Runnable work) {
    try {
      work.run();
      return true;
    } catch (Exception e) { // Scala throws SparkException without declaring it.
      assertThat(e).hasStackTraceContaining(ObjectStore.FAULT);
      return false;
    }
  }

  private static List<Long> counting(long first) {
    return LongStream.range(first, first + ROWS).boxed().toList();
  }

  private static List<Path> files(Path folder) throws IOException {
    if (!Files.exists(folder)) {
      return List.of();
    }
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }

  private List<Long> rows(Path table) throws IOException {
    List<Long> rows = new ArrayList<>();
    for (Path part : files(table)) {
      if (!part.getFileName().toString().startsWith("_")) {
        var path = new org.apache.hadoop.fs.Path(part.toUri());
        try (var reader =
            ParquetReader.builder(new GroupReadSupport(), path).withConf(hadoop).build()) {
          for (Group row = reader.read(); row != null; row = reader.read()) {
            rows.add(row.getLong("n", 0));
          }
        }
      }
    }
    return rows.stream().sorted().toList();
  }
}
