package geodesic.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import geodesic.BadInputException;
import geodesic.spark.internal.cluster.ClusterLimits;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.jspecify.annotations.Nullable;

/**
 * The settings of Spark and Hadoop. From weakest to strongest: our defaults in conf/, Hadoop's site
 * files, the {@code AWS_*} environment, spark-submit, {@code --config}, {@code --master}.
 */
final class SparkSettings {
  static final Map<String, String> COMMON = defaults("spark-common.conf");

  private static final String HADOOP = "spark.hadoop.";
  private static final String LOCAL_MASTER = "local(\\[(\\*|[1-9]\\d*)(\\s*,\\s*\\d+)?])?";
  private static final String EXECUTOR_OPTIONS = "spark.executor.defaultJavaOptions";
  private static final String VECTOR_FLAG = "--add-modules=jdk.incubator.vector";
  private static final String COMMIT_PROTOCOL = "spark.sql.sources.commitProtocolClass";

  private final Map<String, String> settings = new HashMap<>();
  private final Configuration hadoop = new Configuration();

  /** Takes spark-submit's settings from the system properties, where it leaves them. */
  SparkSettings(Map<String, String> ofFile, Map<String, String> environment) {
    Map<String, String> given = submitted();
    given.putAll(ofFile);
    Map<String, String> common = new HashMap<>(COMMON);
    if (given.containsKey(COMMIT_PROTOCOL) || !isOnClassPath(common.get(COMMIT_PROTOCOL))) {
      common.keySet().removeIf(name -> name.contains(".commit"));
    }
    common.keySet().removeIf(this::isInSiteFile);
    settings.putAll(common);
    takeEndpoint(environment);
    settings.putAll(given);
    takeCredentials(environment);
    settings.forEach(
        (name, value) -> {
          if (name.startsWith(HADOOP)) {
            hadoop.set(name.substring(HADOOP.length()), value);
          }
        });
  }

  /** The {@code spark.*} system properties. */
  static Map<String, String> submitted() {
    Map<String, String> properties = toMap(System.getProperties());
    properties.keySet().removeIf(name -> !name.startsWith("spark."));
    return properties;
  }

  /** What Spark will make of the settings. Hadoop keeps a file system as it was first opened. */
  Configuration hadoop() {
    return hadoop;
  }

  SparkConf spark(@Nullable String master) {
    SparkConf conf = new SparkConf(false);
    settings.forEach(conf::set);
    String url = master != null ? master : conf.get("spark.master", "local[*]");
    if (!url.matches(LOCAL_MASTER + "|local-cluster\\[.+]|yarn|\\w+://.+")) {
      throw new BadInputException(
          "'"
              + url
              + "' is not a Spark master. Try local[*], local[4], spark://HOST:7077 or yarn.");
    }
    conf.setMaster(url).setIfMissing("spark.app.name", "geodesic");
    conf.setIfMissing("spark.ui.showConsoleProgress", "false");
    conf.set(EXECUTOR_OPTIONS, (VECTOR_FLAG + " " + conf.get(EXECUTOR_OPTIONS, "")).strip());
    // The application is ours alone, so this costs nobody else their check.
    conf.set(ClusterLimits.REGISTRATION, "false");
    var unused = ClusterLimits.of(conf);
    String jars = System.getProperty("geodesic.jars");
    if (url.startsWith("local")) {
      defaults("spark-local.conf").forEach(conf::setIfMissing);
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

  private void takeEndpoint(Map<String, String> environment) {
    String endpoint = either(environment, "AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL");
    if (endpoint.isEmpty()) {
      // Amazon's own S3 finds a bucket's region, which need not be the caller's.
      return;
    }
    settings.put(HADOOP + "fs.s3a.endpoint", endpoint);
    String region = either(environment, "AWS_REGION", "AWS_DEFAULT_REGION");
    if (!region.isEmpty()) {
      settings.put(HADOOP + "fs.s3a.endpoint.region", region);
    }
  }

  /** As Spark does when it starts. They stay out of Spark's settings, which many places show. */
  private void takeCredentials(Map<String, String> environment) {
    String id = environment.get("AWS_ACCESS_KEY_ID");
    String secret = environment.get("AWS_SECRET_ACCESS_KEY");
    String token = environment.get("AWS_SESSION_TOKEN");
    if (id != null && secret != null) {
      hadoop.set("fs.s3a.access.key", id);
      hadoop.set("fs.s3a.secret.key", secret);
      if (token != null) {
        hadoop.set("fs.s3a.session.token", token);
      }
    }
  }

  private boolean isInSiteFile(String name) {
    String[] sources =
        name.startsWith(HADOOP) ? hadoop.getPropertySources(name.substring(HADOOP.length())) : null;
    return sources != null && Arrays.stream(sources).anyMatch(s -> !s.endsWith("-default.xml"));
  }

  private static String either(Map<String, String> environment, String first, String second) {
    String value = environment.getOrDefault(first, "");
    return value.isEmpty() ? environment.getOrDefault(second, "") : value;
  }

  private static boolean isOnClassPath(@Nullable String name) {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return name != null && loader.getResource(name.replace('.', '/') + ".class") != null;
  }

  private static Map<String, String> defaults(String file) {
    try (InputStream in = SparkSettings.class.getResourceAsStream(file)) {
      Properties defaults = new Properties();
      defaults.load(new InputStreamReader(Objects.requireNonNull(in), UTF_8));
      return Map.copyOf(toMap(defaults));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Map<String, String> toMap(Properties properties) {
    Map<String, String> map = new HashMap<>();
    properties.stringPropertyNames().forEach(name -> map.put(name, properties.getProperty(name)));
    return map;
  }
}
