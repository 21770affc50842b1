package geodesic.cluster;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A Spark installation, laid out from Maven's artifacts. */
record SparkHome(Path path) {
  // JUnit would warn of each link that it removes from a temporary folder.
  private static final Logger CLEAN_UP =
      Logger.getLogger("org.junit.jupiter.engine.extension.TempDirectory$CloseablePath");

  static SparkHome of(String version, Path parent) throws IOException {
    CLEAN_UP.setLevel(Level.SEVERE);
    Path home = parent.resolve("spark-" + version);
    for (String folder : List.of("bin", "conf", "jars")) {
      Files.createDirectories(home.resolve(folder));
    }
    Files.createFile(home.resolve("RELEASE"));
    for (Path jar : Built.spark(version)) {
      Files.createSymbolicLink(home.resolve("jars").resolve(jar.getFileName()), jar);
    }
    for (String script : List.of("bin/spark-class", "bin/spark-submit")) {
      try (InputStream in = SparkHome.class.getResourceAsStream("spark-class")) {
        Files.copy(in, home.resolve(script));
      }
      home.resolve(script).toFile().setExecutable(true);
    }
    Files.write(
        home.resolve("conf/spark-defaults.conf"),
        List.of(
            "spark.ui.enabled false",
            "spark.master.rest.enabled false",
            "spark.sql.shuffle.partitions 4"));
    return new SparkHome(home);
  }

  /** Adds settings that the keepers of a shared cluster might impose, and some more. */
  SparkHome shared(String... more) throws IOException {
    List<String> settings =
        new ArrayList<>(
            List.of(
                "spark.serializer org.apache.spark.serializer.KryoSerializer",
                "spark.kryo.registrationRequired true",
                "spark.driver.maxResultSize 1m",
                "spark.sql.caseSensitive true",
                "spark.sql.ansi.enabled false",
                "spark.speculation true"));
    settings.addAll(List.of(more));
    Files.write(path.resolve("conf/spark-defaults.conf"), settings, StandardOpenOption.APPEND);
    return this;
  }

  Path submit() {
    return path.resolve("bin/spark-submit");
  }

  /**
   * The command that starts a {@link CommandLoop}, with more on its class path and more options.
   */
  List<Object> commandLoop(String classPath, Object... options) {
    String ours = Path.of("target/test-classes").toAbsolutePath().toString();
    return List.of(
        submit(),
        "--driver-class-path",
        classPath.isEmpty() ? ours : ours + ":" + classPath,
        "--class",
        CommandLoop.class.getName(),
        List.of(options),
        Built.JOB_JAR);
  }

  /** The command that starts a standalone master or worker. */
  List<Object> daemon(String name) {
    // Neither can do without its web page, which at least stays on loopback.
    return List.of(
        path.resolve("bin/spark-class"),
        "org.apache.spark.deploy." + name,
        List.of("--host", Child.LOOPBACK, "--webui-port", 0));
  }
}
