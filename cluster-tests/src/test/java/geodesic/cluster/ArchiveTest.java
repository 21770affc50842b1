package geodesic.cluster;

import static geodesic.cluster.S3Server.URL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.io.CleanupMode.ON_SUCCESS;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher of the unpacked archive, called through a link from another folder. */
class ArchiveTest {
  private static final int PAIRS = 3000;
  private static final List<Object> SOLVE =
      List.of("solve", "--model", Built.SPHERE_MODEL, "--points", "points.csv");

  @TempDir(cleanup = ON_SUCCESS)
  static Path folder;

  private static Path work;
  private static Path launcher;

  @BeforeAll
  static void install() throws Exception {
    work = Files.createDirectory(folder.resolve("my work"));
    launcher = Files.createSymbolicLink(folder.resolve("geodesic"), Built.install(folder));
    Sphere.writePoints(work.resolve("points.csv"));
    Sphere.writePairs(work.resolve("pairs.csv"), PAIRS);
  }

  private static Child geodesic(Map<String, String> environment, Object... words) throws Exception {
    return Child.start(work, environment, launcher, List.of(words));
  }

  @Test
  void runsOnJava25() throws Exception {
    Path jdks = Path.of(System.getProperty("java.home")).getParent();
    Optional<Path> jdk;
    try (Stream<Path> all = Files.list(jdks)) {
      jdk = all.filter(home -> home.getFileName().toString().matches(".*\\b25\\b.*")).findAny();
    }
    assumeTrue(jdk.isPresent(), "There is no Java 25 in " + jdks);
    List<Object> run = List.of("run", "--input", "points.csv", "--pairs", "pairs.csv");
    Map<String, String> environment = Map.of("JAVA_HOME", jdk.orElseThrow().toString());
    String log = geodesic(environment, run, "--output", "result", Sphere.BRIEFLY).assertDone();
    assertThat(log).doesNotContain("WARNING");
    Sphere.assertSolved(work.resolve("result/paths"), PAIRS);
  }

  @Test
  void theSecondJobArchivesSparksClassesAndStartsFromThem() throws Exception {
    Map<String, String> environment =
        Map.of(
            "GEODESIC_CLASS_ARCHIVE", "true",
            "XDG_CACHE_HOME", folder.resolve("class cache").toString(),
            "GEODESIC_JAVA_OPTS", "-Xlog:class+load:file=loaded.txt");
    String fromArchive = "org.apache.spark.SparkContext source: shared objects file";
    List<Object> command =
        List.of(SOLVE, "--pairs", "pairs.csv", "--output", "shared", "--overwrite");
    // Java would not use an archive of jars in a folder with a space, so none is prepared.
    geodesic(environment, command).assertDone();
    assertThat(folder.resolve("class cache")).doesNotExist();

    List<Object> plain = List.of(Built.install(folder, "tools"), command);
    assertThat(Child.start(work, environment, plain).assertDone()).doesNotContain("Archiving");
    assertThat(Files.readString(work.resolve("loaded.txt")).contains(fromArchive)).isFalse();
    assertThat(Child.start(work, environment, plain).assertDone()).contains("Archiving");
    assertThat(Files.readString(work.resolve("loaded.txt")).contains(fromArchive)).isTrue();
    Sphere.assertSolved(work.resolve("shared"), PAIRS);
  }

  @Test
  void aStoppedCommandSaysHowToGoOnAndALocalClusterOfOtherProcessorsFinishesIt() throws Exception {
    Files.writeString(work.resolve("chunks.conf"), "spark.default.parallelism = 64");
    List<Object> command =
        List.of(SOLVE, "--pairs", "pairs.csv", "--output", "paths", "--config", "chunks.conf");
    try (Child first = geodesic(Map.of(), command, "--master", "local[1]")) {
      first.await("chunks", () -> Sphere.parts(work.resolve("paths")).size() >= 2);
      first.handle().destroy();
      first.assertFails(143, "Stopped", "same command again");
    }
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    // The first run had the plain kernel, for want of the optimising compiler.
    Map<String, String> environment =
        Map.of(
            "TMPDIR", temporary.toString(), "JAVA_TOOL_OPTIONS", "-XX:+UseSerialGC -XX:UseAVX=2");
    String log = geodesic(environment, command, "--master", "local-cluster[2,1,2048]").assertDone();
    assertThat(log).contains("Resuming").doesNotContain("\tat ", "started without");
    assertThat(log).contains("different kinds of processor (amd64-plain, amd64-vector-256-bit)");
    assertThat(work.resolve("paths/_geodesic.json"))
        .content()
        .contains("amd64-plain", "amd64-vector-256-bit");
    Sphere.assertSolved(work.resolve("paths"), PAIRS);
  }

  @Test
  void eachMistakeWithS3GetsOneMessage() throws Exception {
    try (S3Server s3 = new S3Server(folder)) {
      Files.writeString(
          work.resolve("s3.conf"),
          s3.settings().entrySet().stream()
              .map(e -> "\"spark.hadoop.%s\" = \"%s\"\n".formatted(e.getKey(), e.getValue()))
              .collect(Collectors.joining()));
      train(URL, "GEODESIC_S3", "false").assertFails(2, "hadoop-aws");
      assertThat(folder.resolve("cache")).doesNotExist();
      train(URL, "AWS_SECRET_ACCESS_KEY", "a-wrong-secret").assertFails(2, "refuses access", URL);
      train(URL, "AWS_SECRET_ACCESS_KEY", "").assertFails(2, "no credentials");
      train("s3a://absent/", "GEODESIC_LOG", "off").assertFails(2, "bucket", "s3a://absent");
      s3.stop();
      train(URL, "GEODESIC_LOG", "off").assertFails(1, "Cannot reach " + URL, "refused");
    }
  }

  private static Child train(String place, String variable, String value) throws Exception {
    Map<String, String> environment = new HashMap<>(S3Server.CREDENTIALS);
    environment.put("XDG_CACHE_HOME", folder.resolve("cache").toString());
    environment.put(variable, value);
    List<String> paths = List.of("--input", "points.csv", "--model", place + "model");
    return geodesic(environment, "train", paths, "--config", "s3.conf");
  }

  @Test
  void askingForTheHiveThatItLacksGetsOneMessage() throws Exception {
    Files.writeString(work.resolve("hive.conf"), "spark.sql.catalogImplementation = hive");
    geodesic(
            Map.of(),
            "train",
            "--input",
            "table:points",
            "--model",
            "model",
            "--config",
            "hive.conf")
        .assertFails(2, "has no Hive", "SPARK_HOME");
  }

  @Test
  void aWrongEnvironmentIsRefusedBeforeJavaStarts() throws Exception {
    geodesic(Map.of("GEODESIC_HEAP", "lots"), "demo").assertFails(2, "GEODESIC_HEAP", "lots");
    geodesic(Map.of("JAVA_HOME", "/absent"), "demo").assertFails(2, "no Java found");
    geodesic(Map.of("SPARK_HOME", "/absent"), "demo").assertFails(2, "bin/spark-submit");
    String option = "-Dspark.hadoop.fs.s3a.secret.key=" + S3Server.SECRET;
    Child refused = geodesic(Map.of("GEODESIC_JAVA_OPTS", option), "demo");
    refused.assertFails(2, "credential");
    assertThat(refused.log()).doesNotContain(S3Server.SECRET);
  }

  @Test
  void theExampleSettingsReachSparkSubmitButNoCredentialDoes() throws Exception {
    Path stub = Files.createDirectories(folder.resolve("stub/bin")).resolve("spark-submit");
    Files.writeString(stub, "#!/bin/sh\nprintf '%s\\n' \"$@\"\n").toFile().setExecutable(true);
    Map<String, String> environment = Map.of("SPARK_HOME", folder.resolve("stub").toString());
    Path submit = launcher.toRealPath().resolveSibling("submit");
    for (String manager : List.of("yarn", "kubernetes")) {
      Path settings = submit.resolveSibling("../conf/spark-" + manager + ".conf");
      Child child = Child.start(work, environment, submit, settings, "-v", "--", "demo", "a b");
      assertThat(child.assertDone().lines())
          .containsSequence("--conf", "spark.submit.deployMode=cluster")
          .containsSubsequence("-v", "demo", "a b")
          .anyMatch(word -> word.endsWith("/lib/geodesic-spark.jar"));
    }
    Files.writeString(work.resolve("keys.conf"), "spark.hadoop.fs.s3a.secret.key abc");
    Child.start(work, environment, submit, "keys.conf", "--", "demo").assertFails(2, "secret.key");
  }
}
