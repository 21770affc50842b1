package geodesic.spark.internal.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.format.Tensor;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.stored.DraftSet;
import geodesic.spark.internal.io.stored.OutputFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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
    ObjectStore.mend();
  }

  private OutputFolder check(Path folder, long first) {
    return OutputFolder.check(
        hadoop, "store://" + folder, "run", true, List.of(), Map.of("first", "" + first));
  }

  /**
   * Writes a model and a table as {@code run} does. The table's rows count up from a number. They
   * are lines of text, which spares a Spark job for each of some hundred failures.
   */
  private void run(Path folder, long first, int chunks) {
    try (OutputFolder run = check(folder, first)) {
      run.resume();
      OutputFolder model = run.child("model", "model");
      if (!model.isFinished()) {
        model.resume();
        for (int round = 0; round < 2; round++) {
          model.saveCheckpoint(Map.of("round", Tensor.of(new int[] {round}, 1)));
        }
        model.write("weights", ("weights of " + first).getBytes(UTF_8));
        model.finish(MADE);
      }
      OutputFolder table = run.child("table", "paths");
      table.resume();
      int count = table.settle("chunks", chunks);
      for (int n = 0; n < count; n++) {
        String lines = chunk(first, n, count).map(row -> row + "\n").collect(joining());
        HadoopFiles.publish(
            hadoop,
            HadoopFiles.path(hadoop, table.path() + "/part-" + n),
            IOUtils.toInputStream(lines, UTF_8));
      }
      table.finish(MADE);
      run.finish(MADE);
    }
  }

  private static Stream<Long> chunk(long first, int number, int count) {
    return counting(first).stream().filter(row -> row % count == number);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatReadsAsWholeIsWholeAndTheSameCommandFinishesTheRest(boolean kill) throws IOException {
    Path earlier = root.resolve("earlier");
    run(earlier, OLD, 2);
    int step = 0;
    for (; ; step++) {
      Path out = root.resolve("failing at " + step);
      FileUtils.copyDirectory(earlier.toFile(), out.toFile());
      ObjectStore.failAt(step, kill);
      boolean done = succeeds(() -> run(out, NEW, 2));
      if (!ObjectStore.mend()) {
        break;
      }
      assertNothingFalselyWhole(out);
      if (!done) {
        removeLeases(out);
        // Another cluster would propose other chunks.
        run(out, NEW, 3);
      }
      assertThat(files(out)).noneMatch(file -> file.endsWith(OutputFolder.UNFINISHED));
      assertThat(rows(out.resolve("table"))).as("%s", out).isEqualTo(counting(NEW));
      assertThat(out.resolve("model/weights")).hasContent("weights of " + NEW);
    }
    assertThat(step).isGreaterThan(50);
  }

  /** With one chunk in each wave, no task outlives a failed job. */
  private void writeChunks(Path folder) {
    SparkContext context = spark.sparkContext();
    try (OutputFolder table = check(folder, NEW)) {
      table.resume();
      table
          .chunks(spark)
          .complete(
              2,
              1,
              wave ->
                  Transfers.parallelize(context, List.of(wave[0]), 1)
                      .map(
                          n ->
                              new RowChunk(
                                  new StructType().add("n", "long"),
                                  chunk(NEW, n, 2).map(RowFactory::create).iterator())),
              ROWS);
      table.finish(MADE);
    }
  }

  @Test
  void tasksThatAreKilledAtAnyStepLeaveEachRowOnce() throws IOException {
    // Each run resumes the last, and is killed one step later than that was.
    Path out = root.resolve("table");
    int kills = 0;
    for (; !Files.exists(out.resolve(Manifest.NAME)) || !readsAsWhole(out); kills++) {
      ObjectStore.failAt(kills, true);
      succeeds(() -> writeChunks(out));
      ObjectStore.mend();
      assertThat(readsAsWhole(out) && !Files.exists(out.resolve("_SUCCESS"))).isFalse();
      removeLeases(out);
    }
    assertThat(kills).isGreaterThan(10);
    assertThat(spark.read().parquet(out.toString()).as(Encoders.LONG()).collectAsList())
        .containsExactlyInAnyOrderElementsOf(counting(NEW));
    assertThat(out.resolve(Manifest.NAME)).content().contains(Processors.own());
  }

  /** The dead writer is this very process, so its lease would be waited for. */
  private static void removeLeases(Path out) throws IOException {
    for (Path file : files(out)) {
      if (file.getFileName().toString().startsWith(Lease.PREFIX)) {
        Files.delete(file);
      }
    }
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

  @ParameterizedTest
  @CsvSource({"1, true", "1, false", "2, true", "2, false"})
  void filesThatAreReplacedAreAllNewOrElseNoOldOneIsLost(int count, boolean kill)
      throws IOException {
    List<String> names = List.of("main", "ids").subList(0, count);
    int step = 0;
    for (; ; step++) {
      Path folder = Files.createDirectory(root.resolve("failing at " + step));
      List<OutputFile> outputs = new ArrayList<>();
      for (String name : names) {
        Path file = Files.writeString(folder.resolve(name), "old " + name);
        outputs.add(OutputFile.check(hadoop, "store://" + file, true, List.of()));
      }
      ObjectStore.failAt(step, kill);
      boolean done = succeeds(() -> replace(outputs, names));
      boolean reached = ObjectStore.mend();

      Map<String, String> found = new HashMap<>();
      for (Path file : files(folder)) {
        found.put(file.getFileName().toString(), Files.readString(file));
      }
      boolean areNew = names.stream().allMatch(name -> ("new " + name).equals(found.get(name)));
      boolean areOld = names.stream().allMatch(name -> ("old " + name).equals(found.get(name)));
      if (!reached) {
        assertThat(done && areNew).isTrue();
        assertThat(found).hasSize(count);
        break;
      }
      assertThat(areNew || areOld || (kill && !found.containsKey("main"))).as("%s", found).isTrue();
      if (!areNew) {
        names.forEach(name -> assertThat(found).containsValue("old " + name));
      }
    }
    assertThat(step).isGreaterThan(5 * count);
  }

  private static void replace(List<OutputFile> outputs, List<String> names) {
    try (DraftSet drafts = new DraftSet()) {
      for (int n = 0; n < names.size(); n++) {
        drafts.add(outputs.get(n)).write(("new " + names.get(n)).getBytes(UTF_8));
      }
      drafts.commit();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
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

  private static List<Long> rows(Path table) throws IOException {
    List<Long> rows = new ArrayList<>();
    for (Path part : files(table)) {
      if (!part.getFileName().toString().startsWith("_")) {
        Files.readAllLines(part).forEach(line -> rows.add(Long.valueOf(line)));
      }
    }
    return rows.stream().sorted().toList();
  }
}
