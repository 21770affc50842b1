package geodesic.spark.cli;

import geodesic.BadInputException;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command takes, and the Spark session that follows from them. */
final class CommonFlags implements AutoCloseable {
  private static final String CATALOG = "spark.sql.catalogImplementation";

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
  private @Nullable SparkSettings settings;
  private @Nullable SparkSession session;
  private boolean ownsSession;

  void setSparkSettings(Map<String, String> ofFile) {
    sparkSettings = ofFile;
  }

  /** Whether this JVM has a Spark context, with or without a session. */
  static boolean isSparkRunning() {
    return SparkEnv.get() != null;
  }

  /** Starts Spark on the first call, or joins the session that this JVM already has. */
  SparkSession spark() {
    if (session == null) {
      ownsSession = !isSparkRunning();
      session = ownsSession ? start(sparkConf()) : SparkSession.builder().getOrCreate();
    }
    return session;
  }

  /**
   * Whether this is a driver in YARN's cluster mode. YARN fails one that has not started Spark
   * within {@code spark.yarn.am.waitTime}, and checking an output may wait and list for longer than
   * that.
   */
  boolean mustStartSparkFirst() {
    Map<String, String> submitted = SparkSettings.submitted();
    return "yarn".equals(submitted.get("spark.master"))
        && "cluster".equals(submitted.get("spark.submit.deployMode"));
  }

  /** Hadoop's settings, without starting Spark, so that a mistake in a path is refused at once. */
  Configuration hadoop() {
    return session != null ? session.sparkContext().hadoopConfiguration() : settings().hadoop();
  }

  SparkConf sparkConf() {
    return settings().spark(master);
  }

  @Override
  public void close() {
    if (session != null && ownsSession) {
      session.stop();
    }
    session = null;
  }

  private static SparkSession start(SparkConf conf) {
    SparkSession.Builder builder = SparkSession.builder().config(conf);
    try {
      return (conf.get(CATALOG, "").equals("hive") ? builder.enableHiveSupport() : builder)
          .getOrCreate();
    } catch (IllegalArgumentException e) {
      if (!String.valueOf(e.getMessage()).contains("Hive classes are not found")) {
        throw e;
      }
      throw new BadInputException(
          CATALOG
              + " is hive, but this Spark has no Hive. Set SPARK_HOME to a Spark that has, as those from spark.apache.org do.",
          e);
    }
  }

  private SparkSettings settings() {
    if (settings == null) {
      settings = new SparkSettings(sparkSettings, System.getenv());
    }
    return settings;
  }
}
