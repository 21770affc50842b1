package geodesic.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** An s3proxy on loopback with one bucket, whose objects are plain files. */
final class S3Server implements AutoCloseable {
  static final String URL = "s3a://data/";
  static final String KEY_ID = "test-identity";
  static final String SECRET = "n0body+may/see7thisSecret";
  static final Map<String, String> CREDENTIALS =
      Map.of("AWS_ACCESS_KEY_ID", KEY_ID, "AWS_SECRET_ACCESS_KEY", SECRET);

  private final Path folder;
  private final Map<String, String> environment;
  private final String endpoint = "http://" + Child.LOOPBACK + ":" + Child.freePort();
  private Child process;

  S3Server(Path parent) throws Exception {
    this(parent, "info");
  }

  /** At the level {@code debug}, the server's {@link #log} names each request. */
  S3Server(Path parent, String logLevel) throws Exception {
    environment = Map.of("LOG_LEVEL", logLevel);
    folder = parent.resolve("s3");
    Files.createDirectories(file(""));
    start();
  }

  /** Where an object lies. */
  Path file(String key) {
    return folder.resolve("buckets/data").resolve(key);
  }

  /** Hadoop's settings for this server, but for the credentials. */
  Map<String, String> settings() {
    return Map.of(
        "fs.s3a.endpoint", endpoint,
        "fs.s3a.endpoint.region", "us-east-1",
        "fs.s3a.aws.credentials.provider", "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
        "fs.s3a.path.style.access", "true",
        "fs.s3a.multiobjectdelete.enable", "false",
        // What a test puts into the bucket as a plain file has no ETag.
        "fs.s3a.change.detection.version.required", "false",
        // The default since Hadoop 3.4. s3proxy takes ten seconds to keep a folder that is not
        // empty.
        "fs.s3a.directory.marker.retention", "keep",
        "fs.s3a.buffer.dir", folder.resolve("buffer").toString(),
        "fs.s3a.retry.interval", "20ms");
  }

  /** Makes this server the one that all JVMs of an installation use. */
  void serve(SparkHome home) throws IOException {
    String property = "<property><name>%s</name><value>%s</value></property>";
    Files.writeString(
        home.path().resolve("conf/core-site.xml"),
        settings().entrySet().stream()
            .map(setting -> property.formatted(setting.getKey(), setting.getValue()))
            .collect(Collectors.joining("\n", "<configuration>\n", "\n</configuration>\n")));
  }

  void start() throws Exception {
    Path properties =
        Files.write(
            folder.resolve("s3proxy.properties"),
            List.of(
                "s3proxy.endpoint=" + endpoint,
                "s3proxy.authorization=aws-v2-or-v4",
                "s3proxy.identity=" + KEY_ID,
                "s3proxy.credential=" + SECRET,
                "s3proxy.ignore-unknown-headers=true",
                "jclouds.provider=filesystem",
                "jclouds.filesystem.basedir=" + folder.resolve("buckets")));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    process =
        Child.start(
            folder,
            environment,
            java,
            "-Xmx512m",
            "-jar",
            Built.S3_PROXY,
            "--properties",
            properties);
    process.awaitLine("Started Server@");
  }

  String log() throws IOException {
    return process.log();
  }

  void stop() {
    process.close();
  }

  @Override
  public void close() {
    stop();
  }
}
