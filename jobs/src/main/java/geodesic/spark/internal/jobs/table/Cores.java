package geodesic.spark.internal.jobs.table;

import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;

/** How many cores to plan for, when a plan is fixed before all executors have registered. */
public final class Cores {
  /** Dynamic allocation without a limit asks for as many executors as there are tasks. */
  private static final int WITHOUT_LIMIT = 1024;

  private Cores() {}

  /**
   * The tasks that can run at once on the cores that have registered, or on those that the settings
   * ask for if these are more.
   */
  public static int expected(SparkContext context) {
    SparkConf conf = context.getConf();
    int registered = Math.max(1, context.defaultParallelism() / conf.getInt("spark.task.cpus", 1));
    return Math.max(registered, context.isLocal() ? 0 : requested(conf));
  }

  static int requested(SparkConf conf) {
    long each = conf.getInt("spark.executor.cores", 1);
    long cores = each * conf.getInt("spark.executor.instances", 0);
    if (conf.getBoolean("spark.dynamicAllocation.enabled", false)) {
      int most = conf.getInt("spark.dynamicAllocation.maxExecutors", Integer.MAX_VALUE);
      cores = most == Integer.MAX_VALUE ? WITHOUT_LIMIT : each * most;
    }
    if (conf.contains("spark.cores.max")) {
      int most = conf.getInt("spark.cores.max", 0);
      cores = cores == 0 ? most : Math.min(cores, most);
    }
    return (int) Math.min(Integer.MAX_VALUE, cores / conf.getInt("spark.task.cpus", 1));
  }
}
