package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.manifold.Sphere;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An encoding that fails after its first chunk, and goes on with another number of cores. */
class EncodeResumeTest {
  private static final String CORES = "spark.default.parallelism";
  private static final String SPLIT_BYTES = "spark.sql.files.maxPartitionBytes";
  private static final Path RESOURCES = Path.of("src/test/resources/geodesic/spark");

  private final SparkSession spark = TestSpark.session();
  @TempDir Path folder;

  @AfterEach
  void restoreSettings() {
    spark.sparkContext().conf().remove(CORES);
    spark.conf().unset(SPLIT_BYTES);
  }

  private Outcome encode(int cores, int room, String output, Object... options) throws IOException {
    String system = ResumeTest.Failing.class.getName();
    spark.sparkContext().hadoopConfiguration().set("fs.failing.impl", system);
    Path config =
        Files.writeString(
            folder.resolve("job.conf"), "spark.hadoop.fs.failing.impl = \"" + system + "\"");
    spark.sparkContext().conf().set(CORES, Integer.toString(cores));
    ResumeTest.Failing.ROOM.set(room);
    Stream<Object> words =
        Stream.of("encode", "--config", config, "--output", "failing://" + folder.resolve(output));
    return Outcome.of(Stream.concat(words, Stream.of(options)).toArray());
  }

  private List<Row> rows(String name) {
    return spark.read().parquet(folder.resolve(name).toString()).orderBy("id").collectAsList();
  }

  /** Returns the bytes that the resumed run shuffled. */
  private long assertResumes(int count, Object... options) throws Exception {
    assertThat(encode(2, 1, "out", options).err()).contains("No space left");
    AtomicLong shuffled = new AtomicLong();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onTaskEnd(SparkListenerTaskEnd task) {
            if (task.taskMetrics() != null) {
              shuffled.addAndGet(task.taskMetrics().shuffleWriteMetrics().bytesWritten());
            }
          }
        };
    spark.sparkContext().addSparkListener(listener);
    Outcome resumed = encode(1, 99, "out", options);
    spark.sparkContext().listenerBus().waitUntilEmpty();
    spark.sparkContext().removeSparkListener(listener);
    assertThat(resumed.assertDone().err()).containsPattern("Resuming .*: kept [1-9]");
    encode(2, 99, "whole", options).assertDone();
    assertThat(rows("out")).hasSize(count).isEqualTo(rows("whole"));
    return shuffled.get();
  }

  private Path parquet() {
    Path table = folder.resolve("table");
    spark
        .range(0, 40, 1, 4)
        .selectExpr("id", "array(sin(id), cos(id), id / 9) as z")
        .write()
        .parquet(table.toString());
    return table;
  }

  @Test
  void textIsSplitAsBeforeAndOnlyItsIdsAreShuffled() throws Exception {
    Path csv = TestData.csv(folder.resolve("wide.csv"), new Sphere(100, 1).sample(2500, 1));
    long shuffled = assertResumes(2500, "--input", csv, "--encoder", "pca:2");
    assertThat(shuffled).isLessThan(Files.size(csv) / 50);
  }

  @Test
  void parquetIsSplitAsBefore() throws Exception {
    assertResumes(40, "--input", parquet(), "--encoder", "pca:2");
  }

  @Test
  void textsThatAreSpreadOverTheCoresGetTheSameRanges() throws Exception {
    // Enough rows that Spark's own ranges would come from a sample.
    Path texts =
        Files.write(
            folder.resolve("texts.csv"),
            IntStream.rangeClosed(0, 2500)
                .mapToObj(n -> n == 0 ? "id,text" : n + ",the cat " + n)
                .toList());
    assertResumes(2500, "--input", texts, "--encoder", RESOURCES.resolve("pretrained/text"));
  }

  @Test
  void anotherSplitIsRefused() throws IOException {
    Object[] options = {"--input", parquet(), "--encoder", "pca:2"};
    assertThat(encode(2, 1, "out", options).code()).isEqualTo(1);
    spark.conf().set(SPLIT_BYTES, "1m");
    Outcome refused = encode(2, 99, "out", options);
    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.err()).contains("splits the input otherwise");
  }
}
