package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.internal.model.ModelFormat;
import geodesic.manifold.Sphere;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.Unbroadcast;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Jobs that fail part of the way, on storage that stops taking some files, and then go on. */
class ResumeTest {
  @TempDir Path folder;
  private Path points;
  private String out;

  /** The local disk, which fails after it has taken a number of chunks or checkpoints. */
  public static final class Failing extends RawLocalFileSystem {
    static final AtomicInteger ROOM = new AtomicInteger();

    /** A file that cannot be made. */
    static volatile String refusedName = "";

    @Override
    public FSDataOutputStream create(org.apache.hadoop.fs.Path file, boolean overwrite)
        throws IOException {
      if (file.getName().equals(refusedName)) {
        throw new IOException("No space left on device");
      }
      return super.create(file, overwrite);
    }

    @Override
    public URI getUri() {
      return URI.create("failing:///");
    }

    @Override
    public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to)
        throws IOException {
      if (to.getName().matches("part-.*|_checkpoint.*") && ROOM.getAndDecrement() <= 0) {
        throw new IOException("No space left on device");
      }
      return super.rename(from, to);
    }
  }

  @BeforeEach
  void writePoints() throws IOException {
    TestSpark.session()
        .sparkContext()
        .hadoopConfiguration()
        .set("fs.failing.impl", Failing.class.getName());
    points =
        TestData.csv(folder.resolve("points.csv"), new Sphere(3, 1).sample(400, 1), "400,NaN,0,0");
    out = "failing://" + folder.resolve("out");
  }

  private static Outcome run(int room, List<Object> command, Object... more) {
    Failing.ROOM.set(room);
    return Outcome.of(Stream.concat(command.stream(), Stream.of(more)).toArray());
  }

  /** The settings of a running session reach a command only through these. */
  private List<Object> command(Object... words) throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("job.conf"),
            "spark.hadoop.fs.failing.impl = \"" + Failing.class.getName() + "\"");
    return Stream.concat(Stream.of(words), Stream.of("--config", config)).toList();
  }

  private List<String> rows(String name) {
    return TestSpark.session()
        .read()
        .parquet(folder.resolve(name).toString())
        .collectAsList()
        .stream()
        .map(Row::toString)
        .sorted()
        .toList();
  }

  private void assertResumes(List<Object> command, int count) throws IOException {
    Outcome failed = run(1, command, "--output", out);
    assertThat(failed.code()).as(failed.err()).isEqualTo(1);
    assertThat(failed.err()).contains("No space left");
    assertThat(folder.resolve("out/_UNFINISHED")).exists();
    run(99, command, "--output", out, "--seed", 5).assertRefused("--seed was 0 and is now 5");

    if (command.get(0).equals("solve")) {
      run(0, command, "--output", out, "--dry-run").assertDone();
    }
    Outcome resumed = run(99, command, "--output", out).assertDone();
    assertThat(resumed.err()).containsPattern("Resuming .*: kept [1-9]");
    run(99, command, "--output", folder.resolve("whole")).assertDone();
    assertThat(rows("out")).hasSize(count).isEqualTo(rows("whole"));
    assertThat(counts("out")).isEqualTo(counts("whole"));
    assertThat(folder.resolve("out").toFile().list())
        .allMatch(name -> name.matches("part-.*|_SUCCESS|_geodesic.json|_encoder"));
  }

  private JsonObject counts(String name) throws IOException {
    String text = Files.readString(folder.resolve(name).resolve("_geodesic.json"));
    JsonObject counts = JsonParser.parseString(text).getAsJsonObject().getAsJsonObject("counts");
    counts.remove("kept");
    return counts;
  }

  @Test
  void solveGivesEachListedPairOnce() throws IOException {
    Path pairs =
        Files.writeString(
            folder.resolve("pairs.csv"),
            IntStream.range(0, 90)
                .mapToObj(n -> "7," + 5 * n + "\n")
                .collect(Collectors.joining("", "source,target\n7,5\n", "")));
    assertResumes(
        command("solve", "--model", TestData.SPHERE_MODEL, "--points", points, "--pairs", pairs),
        91);
  }

  @Test
  void distancesAndSamplesAreEachThereOnce() throws IOException {
    assertResumes(
        command("distances", "--model", TestData.SPHERE_MODEL, "--points", points, "--top-k", 2),
        802);
    FileUtils.deleteDirectory(folder.resolve("out").toFile());
    FileUtils.deleteDirectory(folder.resolve("whole").toFile());
    assertResumes(
        command("augment", "--model", TestData.SPHERE_MODEL, "--points", points, "--count", 50),
        50);
  }

  @Test
  void aSearchByBlocksResumesUnderTheSameLimitOnly() throws IOException {
    List<Object> command =
        command("distances", "--model", TestData.SPHERE_MODEL, "--points", points, "--top-k", 2);
    assertThat(Unbroadcast.get(() -> run(1, command, "--output", out)).code()).isEqualTo(1);
    assertThat(run(99, command, "--output", out).err())
        .contains("was begun with spark.geodesic.broadcastBytes=0");
    assertThat(Unbroadcast.get(() -> run(99, command, "--output", out)).assertDone().err())
        .containsPattern("kept [1-9]");
    Unbroadcast.get(() -> run(99, command, "--output", folder.resolve("whole"))).assertDone();
    assertThat(rows("out")).hasSize(802).isEqualTo(rows("whole"));
  }

  @Test
  void shootGivesEachShotOnce() throws IOException {
    Path velocities = TestData.csv(folder.resolve("v.csv"), new Sphere(3, 0.3).sample(30, 2));
    assertResumes(
        command(
            "shoot",
            "--model",
            TestData.SPHERE_MODEL,
            "--points",
            points,
            "--velocities",
            velocities),
        30);
  }

  @Test
  void encodeKeepsItsCodesAndItsPca() throws IOException {
    Path table = folder.resolve("table");
    PointTable.read(TestSpark.session(), points.toString(), InputOptions.defaults())
        .rows()
        .repartition(2)
        .write()
        .parquet(table.toString());
    assertResumes(command("encode", "--input", table, "--encoder", "pca:2"), 401);
  }

  @Test
  void aChunkIsNotPublishedWithoutItsLastImage() throws IOException {
    Path codes = TestData.csv(folder.resolve("codes.csv"), new Sphere(3, 1).sample(3, 1));
    Path images = TestData.csv(folder.resolve("images.csv"), new Sphere(64, 1).sample(4, 1));
    Path decoder = folder.resolve("pca");
    Outcome.of("encode", "--input", images, "--encoder", "pca:3", "--output", decoder).assertDone();
    List<Object> decode = command("decode", "--input", codes, "--decoder", decoder, "--images");
    Failing.refusedName = "2.png";
    try {
      Outcome failed = run(99, decode, "--output", out);
      assertThat(failed.code()).as(failed.err()).isEqualTo(1);
      assertThat(failed.err()).contains("No space left");
    } finally {
      Failing.refusedName = "";
    }
    assertThat(folder.resolve("out").toFile().list()).noneMatch(name -> name.startsWith("part-"));
  }

  @Test
  void trainingGoesOnFromItsLastRoundToTheSameWeights() throws IOException {
    List<Object> train =
        command("train", "--input", points, "--steps", 80, "--width", 16, "--depth", 2);
    assertThat(run(2, train, "--model", out).code()).isEqualTo(1);
    Outcome.of(
            "project",
            "--model",
            folder.resolve("out"),
            "--points",
            points,
            "--output",
            folder.resolve("p"))
        .assertRefused("unfinished");
    assertThat(run(99, train, "--model", out).assertDone().err()).contains("kept 40 of 80 steps");
    run(99, train, "--model", folder.resolve("whole")).assertDone();
    assertThat(folder.resolve("out").resolve(ModelFormat.WEIGHTS))
        .hasSameBinaryContentAs(folder.resolve("whole").resolve(ModelFormat.WEIGHTS));
    assertThat(folder.resolve("out/_checkpoint")).doesNotExist();
  }
}
