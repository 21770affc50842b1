package geodesic.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command takes, and the Spark session that follows from them. */
final class CommonFlags implements AutoCloseable {
  private static final String HADOOP_PREFIX = "spark.hadoop.";
  private static final String LOCAL_MASTER = "local(\\[(\\*|[1-9]\\d*)(\\s*,\\s*\\d+)?])?";

  @Option(
      names = "--master",
      paramLabel = "URL",
      order = 1001,
      description = "Spark's master. Default: that of spark-submit, else local[*].")
  private @Nullable String master;

  @Option(
      names = "--seed",
      paramLabel = "N",
      order = 1002,
      description = "Seed of every random choice. Default: ${DEFAULT-VALUE}.")
  long seed;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      order = 1003,
      description = "Defaults for any option, and Spark settings. See conf/job.conf.")
  @Nullable String config;

  @Option(
      names = "--overwrite",
      order = 1004,
      description = "Replace an earlier result in the output.")
  boolean overwrite;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = 1005,
      description = "Show this help.")
  boolean help;

  private Map<String, String> sparkSettings = Map.of();
  private @Nullable SparkSession session;
  private boolean ownsSession;

  void setSparkSettings(Map<String, String> settings) {
    sparkSettings = settings;
  }

  /** Starts Spark on the first call, or joins the session that this JVM already has. */
  SparkSession spark() {
    if (session == null) {
      ownsSession = SparkEnv.get() == null;
      SparkSession.Builder builder = SparkSession.builder();
      session = (ownsSession ? builder.config(sparkConf()) : builder).getOrCreate();
    }
    return session;
  }

  /** Hadoop's settings, without starting Spark, so that a mistake in a path is refused at once. */
  Configuration hadoop() {
    if (session != null) {
      return session.sparkContext().hadoopConfiguration();
    }
    Configuration hadoop = new Configuration();
    Properties settings = new Properties();
    settings.putAll(System.getProperties());
    settings.putAll(sparkSettings);
    for (String name : settings.stringPropertyNames()) {
      if (name.startsWith(HADOOP_PREFIX)) {
        hadoop.set(name.substring(HADOOP_PREFIX.length()), settings.getProperty(name));
      }
    }
    return hadoop;
  }

  /** From weakest to strongest: conf/spark-local.conf, spark-submit, --config, --master. */
  SparkConf sparkConf() {
    SparkConf conf = new SparkConf();
    sparkSettings.forEach(conf::set);
    String url = master != null ? master : conf.get("spark.master", "local[*]");
    if (!url.matches(LOCAL_MASTER + "|local-cluster\\[.+]|yarn|\\w+://.+")) {
      throw new BadInputException(
          "'"
              + url
              + "' is not a Spark master. Try local[*], local[4], spark://HOST:7077 or yarn.");
    }
    conf.setMaster(url).setIfMissing("spark.app.name", "geodesic");
    conf.setIfMissing("spark.ui.showConsoleProgress", "false");
    Properties defaults = defaults();
    for (String name : defaults.stringPropertyNames()) {
      if (url.startsWith("local") || name.startsWith("spark.executor")) {
        conf.setIfMissing(name, defaults.getProperty(name));
      }
    }
    String jars = System.getProperty("geodesic.jars");
    if (url.matches(LOCAL_MASTER)) {
      int cores = Runtime.getRuntime().availableProcessors();
      conf.setIfMissing("spark.sql.shuffle.partitions", Integer.toString(4 * cores));
    } else if (jars != null) {
      // The embedded Spark has no spark-submit to send our jars to the executors.
      String[] uris =
          Arrays.stream(jars.split(File.pathSeparator))
              .map(jar -> new File(jar).toURI().toString())
              .toArray(String[]::new);
      conf.setIfMissing("spark.jars", String.join(",", uris));
    }
    return conf;
  }

  @Override
  public void close() {
    if (session != null && ownsSession) {
      session.stop();
    }
    session = null;
  }

  private static Properties defaults() {
    try (InputStream in = CommonFlags.class.getResourceAsStream("spark-local.conf")) {
      Properties defaults = new Properties();
      defaults.load(new InputStreamReader(Objects.requireNonNull(in), UTF_8));
      return defaults;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
