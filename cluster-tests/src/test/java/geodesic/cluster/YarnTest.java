package geodesic.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.io.CleanupMode.ON_SUCCESS;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The job jar on YARN, through our script and example settings, with every path on HDFS. */
class YarnTest {
  private static final int PAIRS = 200;

  @TempDir(cleanup = ON_SUCCESS)
  static Path folder;

  private static SparkHome home;
  private static Child hadoop;
  private static FileSystem hdfs;

  @BeforeAll
  static void start() throws Exception {
    home = SparkHome.of("4.3", folder);
    Path site = home.path().resolve("conf/core-site.xml");
    hadoop =
        Child.start(
            folder,
            Map.of(),
            Path.of(System.getProperty("java.home"), "bin", "java"),
            List.of(
                "-Xmx1g",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "-Dtest.build.data=" + folder,
                "-Djava.io.tmpdir=" + folder),
            List.of(
                "-cp", System.getProperty("java.class.path"), MiniHadoop.class.getName(), site));
    hadoop.awaitLine(MiniHadoop.READY);
    Files.copy(site, site.resolveSibling("yarn-site.xml"));
    Configuration settings = new Configuration();
    settings.addResource(site.toUri().toURL());
    hdfs = FileSystem.newInstance(settings);
    for (Path file :
        List.of(
            Sphere.writePoints(folder.resolve("points.csv")),
            Sphere.writePairs(folder.resolve("pairs.csv"), PAIRS))) {
      FileUtil.copy(file.toFile(), hdfs, remote(file.getFileName().toString()), true, settings);
    }
  }

  @AfterAll
  static void stop() throws IOException {
    if (hdfs != null) {
      hdfs.close();
    }
    hadoop.close();
  }

  @Test
  void runPassesInClientModeAndExportInClusterMode() throws Exception {
    String log = submit("client", List.of(), run("client"), "--encoder", "pca:3").assertDone();
    // The executor names its kernel, and says so if it lacks the vector module.
    assertThat(log).contains("kernel: ").doesNotContain("started without");
    assertRan("client");

    // This command needs no Spark, and YARN fails a driver that starts none.
    submit(
            "cluster",
            List.of(),
            "export",
            "--input",
            "hdfs:///client/paths",
            "--output",
            "hdfs:///paths.csv")
        .assertDone();
    assertThat(Files.readAllLines(fetch("paths.csv"))).hasSize(1 + PAIRS);
  }

  @Test
  void aSecondAttemptResumesInClusterModeUnlessTheMetricsJarHasChanged() throws Exception {
    List<Object> metric = List.of("--metric", "my.Scaled");
    try (Child job = submit("cluster", List.of("--jars", metricJar(1)), run("cluster"), metric)) {
      job.await("the model", () -> hdfs.exists(remote("cluster/paths")));
      assertThat(driver().destroyForcibly()).isTrue();
      FileUtil.copy(
          hdfs,
          remote("cluster/_UNFINISHED"),
          hdfs,
          remote("stale/_UNFINISHED"),
          false,
          hdfs.getConf());
      job.assertDone();
    }
    assertThat(logOfTheSecondAttempt())
        .containsPattern("Resuming: kept hdfs://\\S+/cluster/model")
        .contains("kernel: ")
        .doesNotContain("started without");
    assertRan("cluster");

    submit("client", List.of("--jars", metricJar(4)), run("stale"), metric)
        .assertFails(2, "since then the files of the class in --metric have changed. Undo");
  }

  private static List<Object> run(String output) {
    return List.of(
        "run",
        "--input",
        "hdfs:///points.csv",
        "--pairs",
        "hdfs:///pairs.csv",
        "--output",
        "hdfs:///" + output,
        Sphere.BRIEFLY);
  }

  /** Spark and the job jar are named as on every node already, so that neither is uploaded. */
  private static Child submit(String mode, List<Object> options, Object... command)
      throws IOException {
    Map<String, String> environment =
        Map.of(
            "SPARK_HOME", home.path().toString(),
            "HADOOP_CONF_DIR", home.path().resolve("conf").toString(),
            "GEODESIC_JAR", "local:" + Built.JOB_JAR);
    List<List<String>> settings =
        Stream.of(
                "spark.yarn.jars=local:" + home.path().resolve("jars/*"),
                "spark.yarn.report.interval=100ms",
                "spark.executorEnv.DJL_CACHE_DIR=" + folder.resolve("natives"),
                "spark.yarn.appMasterEnv.DJL_CACHE_DIR=" + folder.resolve("natives"))
            .map(setting -> List.of("--conf", setting))
            .toList();
    return Child.start(
        folder,
        environment,
        Built.ROOT.resolve("submit-scripts/submit"),
        Built.ROOT.resolve("conf/spark-yarn.conf"),
        List.of("--deploy-mode", mode, "--driver-memory", "1g", "--num-executors", 1),
        List.of("--executor-memory", "1g", "--executor-cores", 2, settings, options),
        "--",
        List.of(command));
  }

  private static void assertRan(String output) throws IOException {
    Path result = fetch(output);
    assertThat(result.resolve("_UNFINISHED")).doesNotExist();
    assertThat(result.resolve("report.html")).isNotEmptyFile();
    Sphere.assertSolved(result.resolve("paths"), PAIRS);
  }

  private static org.apache.hadoop.fs.Path remote(String name) {
    return new org.apache.hadoop.fs.Path("/" + name);
  }

  private static Path fetch(String name) throws IOException {
    Path copy = folder.resolve(name);
    FileUtil.copy(hdfs, remote(name), copy.toFile(), false, hdfs.getConf());
    return copy;
  }

  /** The application master, among the JVMs that the node manager has started. */
  private static ProcessHandle driver() throws IOException {
    for (ProcessHandle process : hadoop.handle().descendants().toList()) {
      // Java does not tell a command line as long as this one.
      if (process.info().command().orElse("").endsWith("/java")
          && Files.readString(Path.of("/proc/" + process.pid() + "/cmdline"))
              .contains("yarn.ApplicationMaster")) {
        return process;
      }
    }
    throw new AssertionError("No application master is running");
  }

  private static String logOfTheSecondAttempt() throws IOException {
    StringBuilder log = new StringBuilder();
    for (File file : FileUtils.listFiles(folder.resolve("yarn").toFile(), null, true)) {
      if (file.getPath().matches(".*_02_000001/std(out|err)")) {
        log.append(Files.readString(file.toPath(), ISO_8859_1));
      }
    }
    return log.toString();
  }

  /** A jar whose metric is that of straight lines, with their squares times a factor. */
  private static Path metricJar(int factor) throws IOException {
    Path source =
        Files.writeString(
            folder.resolve("Scaled.java"),
            """
        package my;
        import geodesic.metric.Metric;
        public class Scaled implements Metric {
          public double squaredDistance(double[] a, double[] b) {
            return %d * Metric.euclidean().squaredDistance(a, b);
          }
        }
        """
                .formatted(factor));
    Path jar = folder.resolve("metric.jar");
    Path classes = folder.resolve("classes");
    tool("javac", "-cp", Built.JOB_JAR, "-d", classes, source);
    tool("jar", "cf", jar, "-C", classes, ".");
    return jar;
  }

  private static void tool(String name, Object... words) {
    String[] arguments = Arrays.stream(words).map(Object::toString).toArray(String[]::new);
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }
}
