package geodesic.spark.internal.cluster;

import geodesic.BadInputException;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.serializer.JavaSerializer;

/**
 * What a cluster's settings let tasks return to the driver.
 *
 * @param jobBytes the most that all tasks of a job may return together
 * @param taskBytes the most that one task may return
 */
public record ClusterLimits(long jobBytes, long taskBytes) {
  /** The setting by which Kryo refuses each class that the application has not listed. */
  public static final String REGISTRATION = "spark.kryo.registrationRequired";

  private static final String RESULT_SIZE = "spark.driver.maxResultSize";
  private static final String KRYO_BUFFER = "spark.kryoserializer.buffer.max";

  /** Spark's default. No job of ours collects more than this. */
  private static final long USUAL_JOB_BYTES = 1 << 30;

  /** Below this, the metrics that tasks return anyway would fail a job of a few hundred tasks. */
  private static final long FEWEST_JOB_BYTES = 1 << 20;

  /** A generous bound on the size of the metrics that one task returns. */
  private static final int METRICS_BYTES = 8 << 10;

  /**
   * Reads the limits.
   *
   * @throws BadInputException if a setting rules our jobs out
   */
  public static ClusterLimits of(SparkContext context) {
    return of(context.getConf());
  }

  /** The same for a Spark that has not started. */
  public static ClusterLimits of(SparkConf conf) {
    String java = JavaSerializer.class.getName();
    boolean usesKryo = !conf.get("spark.serializer", java).equals(java);
    if (usesKryo && conf.getBoolean(REGISTRATION, false)) {
      throw new BadInputException(
          REGISTRATION
              + " is true, but geodesic's jobs send classes that Spark does not register. Start the"
              + " session with it set to false.");
    }
    long jobBytes = conf.getSizeAsBytes(RESULT_SIZE, USUAL_JOB_BYTES);
    if (jobBytes > 0 && jobBytes < FEWEST_JOB_BYTES) {
      throw new BadInputException(
          "%s is %s, and geodesic needs at least 1m. Raise it."
              .formatted(RESULT_SIZE, conf.get(RESULT_SIZE)));
    }
    return new ClusterLimits(
        jobBytes > 0 ? jobBytes : Long.MAX_VALUE,
        usesKryo ? conf.getSizeAsMb(KRYO_BUFFER, "64m") << 20 : Long.MAX_VALUE);
  }

  /** Whether Spark's own {@code collect} can bring whatever a job of ours asks for. */
  boolean areUsual() {
    return jobBytes >= USUAL_JOB_BYTES && taskBytes == Long.MAX_VALUE;
  }

  /** The most tasks in one job. Their metrics then take at most half of what it may return. */
  public int mostTasks() {
    return (int) Math.min(Integer.MAX_VALUE, jobBytes / 2 / METRICS_BYTES);
  }

  /** The bytes that each of so many tasks can safely return. */
  public long share(int tasks) {
    return Math.min(jobBytes / tasks, taskBytes) / 2;
  }
}
