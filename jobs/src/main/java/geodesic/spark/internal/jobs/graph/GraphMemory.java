package geodesic.spark.internal.jobs.graph;

import geodesic.BadInputException;
import geodesic.internal.graph.Walk;
import geodesic.internal.network.Floats;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import java.util.Locale;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;

/**
 * How large a graph of all points this cluster can hold. The driver and each executor hold all its
 * links, and none of its coordinates.
 *
 * @param executorBytes the heap that an executor has for it
 * @param tasks that an executor runs at once
 */
public record GraphMemory(long mostPoints, double executorBytes, int tasks) {
  /** The Spark setting that takes the place of the limit that the heaps give. */
  public static final String SETTING = "spark.geodesic.graphPoints";

  /** The share of a heap that Spark and the garbage collector leave free. */
  private static final double USABLE = 0.72;

  /** An executor's bytes for each point: its links and their weights. */
  private static final int EXECUTOR_BYTES = 150;

  /** The driver's bytes for each point, while it assembles the graph. */
  private static final int DRIVER_BYTES = 480;

  /** The links are numbered by ints, and a point has up to twenty. */
  private static final int MOST_POINTS = Integer.MAX_VALUE / 20;

  /** Asks an executor for its heap. A resumed run keeps the limit of the first. */
  public static GraphMemory settled(SparkSession spark, ResumeState state) {
    SparkContext context = spark.sparkContext();
    double executor =
        USABLE
            * Transfers.collect(
                    Transfers.tasks(context, 1).map(task -> Runtime.getRuntime().maxMemory()))
                .get(0);
    int executors = Math.max(1, context.getExecutorMemoryStatus().size() - 1);
    int cores =
        context.isLocal()
            ? context.defaultParallelism()
            : context
                .conf()
                .getInt("spark.executor.cores", context.defaultParallelism() / executors);
    int tasks = Math.max(1, cores / context.conf().getInt("spark.task.cpus", 1));
    double fitting =
        Math.min(
            USABLE * (double) Runtime.getRuntime().maxMemory() / DRIVER_BYTES,
            executor / bytesPerPoint(Walk.NARROW, tasks));
    String given = spark.conf().get(SETTING, Long.toString((long) fitting));
    long most = NumberUtils.toLong(given, -1);
    if (most < 0) {
      throw new BadInputException(SETTING + " is '" + given + "', and must be a number of points.");
    }
    return new GraphMemory(
        state.settle("graphPoints", (int) Math.min(MOST_POINTS, most)), executor, tasks);
  }

  /** Each task of the walk holds its columns before and after a step. */
  private static double bytesPerPoint(int width, int tasks) {
    return EXECUTOR_BYTES + 2.0 * Float.BYTES * width * tasks;
  }

  /** How many columns of the sketch a task of the random walk computes at once. */
  int walkWidth(int points) {
    boolean fits =
        points * bytesPerPoint(Floats.COLUMNS, tasks) <= executorBytes
            && points < Integer.MAX_VALUE / Floats.COLUMNS;
    return fits ? Floats.COLUMNS : Walk.NARROW;
  }

  /** The end of a sentence on why some points got no graph, and what to do about it. */
  public String shortfall() {
    return String.format(
        Locale.ROOT,
        "the heaps of the driver and the executors hold the links of only %,d. Give them more"
            + " memory, as docs/clusters.md says.",
        mostPoints);
  }
}
