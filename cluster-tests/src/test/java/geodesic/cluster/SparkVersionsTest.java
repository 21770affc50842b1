package geodesic.cluster;

import static geodesic.cluster.S3Server.URL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.io.CleanupMode.ON_SUCCESS;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The one job jar encodes, trains, solves and reports on the older Sparks, under Kryo and the other
 * settings of a shared cluster. {@link YarnTest} has the newest.
 */
class SparkVersionsTest {
  private static final int PAIRS = 200;
  private static final String ONE_EXECUTOR = "local-cluster[1,2,1024]";

  @TempDir(cleanup = ON_SUCCESS)
  Path folder;

  private static List<Object> run(String place) {
    return List.of(
        List.of("run", "--input", place + "points.csv", "--pairs", place + "pairs.csv"),
        List.of("--encoder", "pca:3", "--output", place + "result", Sphere.BRIEFLY));
  }

  private static void writeInputs(Path place) throws Exception {
    Sphere.writePoints(place.resolve("points.csv"));
    Sphere.writePairs(place.resolve("pairs.csv"), PAIRS);
  }

  private static void assertRan(Child run, Path place) throws Exception {
    // The executor names its kernel, and says so if it lacks the vector module.
    assertThat(run.assertDone()).contains("kernel: ").doesNotContain("started without");
    Sphere.assertSolved(place.resolve("result/paths"), PAIRS);
    assertThat(place.resolve("result/report.html")).isNotEmptyFile();
  }

  @Test
  void onSpark40UnderPlainSparkSubmit() throws Exception {
    SparkHome home =
        SparkHome.of("4.0", folder)
            .shared(
                "spark.dynamicAllocation.enabled true",
                "spark.dynamicAllocation.minExecutors 0",
                "spark.task.cpus 2");
    writeInputs(folder);
    List<Object> job = List.of("--master", ONE_EXECUTOR, Built.JOB_JAR);
    assertRan(Child.start(folder, Map.of(), home.submit(), job, run(folder + "/")), folder);

    // Without a broadcast of the points, the jobs also shuffle.
    List<String> options =
        List.of("--master", ONE_EXECUTOR, "--conf", "spark.geodesic.broadcastBytes=0");
    try (Child loop = Child.start(folder, Map.of(), home.commandLoop("", options))) {
      List<Object> on = List.of("--model", Built.SPHERE_MODEL, "--points", "points.csv");
      loop.ask(0, "distances", on, "--top-k", 1, "--output", folder.resolve("distances"));
      loop.ask(0, "augment", on, "--count", 50, "--output", folder.resolve("augment"));
    }
    Sphere.assertNearest(folder.resolve("distances"));
    assertThat(Sphere.rows(folder.resolve("augment"))).hasSize(50);
  }

  /** Spark 3.5 differs most, with Scala 2.12 and an older Hadoop, so it gets more commands. */
  @Test
  void onSpark35WithTheS3JarsThatTheLauncherFetches() throws Exception {
    SparkHome home = SparkHome.of("3.5", folder).shared();
    Map<String, String> environment = new HashMap<>(S3Server.CREDENTIALS);
    environment.put("SPARK_HOME", home.path().toString());
    environment.put("XDG_CACHE_HOME", folder.toString());
    try (S3Server s3 = new S3Server(folder, "debug")) {
      s3.serve(home);
      writeInputs(s3.file(""));
      Path launcher = Built.install(folder);
      assertRan(
          Child.start(folder, environment, launcher, run(URL), "--master", ONE_EXECUTOR),
          s3.file(""));

      String s3Jars;
      try (Stream<Path> lists = Files.list(folder.resolve("geodesic"))) {
        Path list = lists.filter(f -> f.toString().endsWith(".classpath")).findAny().orElseThrow();
        s3Jars = Files.readString(list);
      }
      try (Child loop = Child.start(folder, environment, home.commandLoop(s3Jars))) {
        for (List<String> command : otherCommands()) {
          loop.ask(0, command);
        }
      }
      assertThat(Sphere.rows(s3.file("shoot"))).hasSize(PAIRS);
      Sphere.assertNearest(s3.file("distances"));
      assertThat(Sphere.rows(s3.file("augment"))).hasSize(50);
      assertThat(Files.readAllLines(s3.file("paths.csv"))).hasSize(1 + PAIRS);
      assertThat(s3.file("mean/_SUCCESS")).exists();
      // Only the magic committer writes below that name.
      assertThat(
              s3.log()
                  .lines()
                  .filter(line -> line.contains("PUT ") && line.contains("/mean/__magic")))
          .isNotEmpty();
    }
  }

  private static List<List<String>> otherCommands() {
    String on = " --model @result/model --points @result/points";
    String logs = " --velocities @log --velocity-id-column source";
    return Stream.of(
            "log --pairs @pairs.csv" + on,
            "shoot" + on + logs,
            "transport --pairs @pairs.csv" + on + logs,
            "project" + on,
            "mean" + on,
            "distances --top-k 1" + on,
            "augment --count 50 --decoder @result/points" + on,
            "decode --input @result/paths --decoder @result/points",
            "train-autoencoder --input @points.csv --latent 2 --steps 20 --width 8",
            "export --input @result/paths --output @paths.csv")
        .map(
            line -> line.contains("--output") ? line : line + " --output @" + line.split(" ", 2)[0])
        .map(line -> List.of(line.replace("@", URL).split(" ", -1)))
        .toList();
  }
}
