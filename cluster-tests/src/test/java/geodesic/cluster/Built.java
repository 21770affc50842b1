package geodesic.cluster;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** What Maven has built and fetched before these tests run. */
final class Built {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  static final Path JOB_JAR = ROOT.resolve("distribution/target/geodesic-spark.jar");
  static final Path S3_PROXY = ROOT.resolve("cluster-tests/target/s3proxy.jar");
  static final Path ICEBERG = ROOT.resolve("cluster-tests/target/iceberg.jar");
  static final Path DELTA = ROOT.resolve("cluster-tests/target/delta-spark.jar");
  static final Path DELTA_STORAGE = ROOT.resolve("cluster-tests/target/delta-storage.jar");
  static final Path SPHERE_MODEL =
      ROOT.resolve("lib-geodesic/src/test/resources/geodesic/model/v1");

  private Built() {}

  /**
   * The jars of Spark 3.5, 4.0 or 4.3. The first has those for Hive, and the last those for S3 and
   * YARN.
   */
  static List<Path> spark(String version) throws IOException {
    Path list = ROOT.resolve("cluster-tests/sparks/" + version + "/target/spark.classpath");
    return Arrays.stream(Files.readString(list).split(File.pathSeparator)).map(Path::of).toList();
  }

  /** Unpacks the archive into a folder with a space in its name, and returns its launcher. */
  static Path install(Path parent) throws Exception {
    return install(parent, "my tools");
  }

  static Path install(Path parent, String folderName) throws Exception {
    String name = "geodesic-" + System.getProperty("geodesic.version");
    Path folder = Files.createDirectories(parent.resolve(folderName));
    Path archive = JOB_JAR.resolveSibling(name + ".tar");
    Child.start(parent, Map.of(), "tar", "-xf", archive, "-C", folder).assertDone();
    return folder.resolve(name + "/submit-scripts/geodesic");
  }
}
