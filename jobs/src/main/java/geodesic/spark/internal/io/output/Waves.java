package geodesic.spark.internal.io.output;

import geodesic.spark.internal.cluster.ClusterLimits;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.CollectionAccumulator;
import org.slf4j.LoggerFactory;

/**
 * Writes a table's missing chunks, a bounded number in each Spark job.
 *
 * <p>Spark gives up a stage after four lost executors, however far it came. So a job that ends that
 * way is followed by another for the chunks that are still missing, for as long as chunks get done.
 */
final class Waves {
  /**
   * After so many jobs in a row that finish no chunk, the work itself is what kills the executors.
   */
  private static final int MOST_FRUITLESS_JOBS = 3;

  /** Spark tells why it gave a job up in the message alone. */
  private static final Pattern LOST_EXECUTOR = Pattern.compile("FetchFailed|ExecutorLostFailure");

  private Waves() {}

  /** Writes a chunk in a task, and returns its number of rows. */
  interface Writer extends Serializable {
    long write(int chunk, ChunkContent content) throws IOException;
  }

  /**
   * Returns the rows that were written.
   *
   * @param contents for some chunks, an RDD with one partition for each
   */
  static long write(
      SparkContext context,
      int[] missing,
      int waveSize,
      Function<int[], JavaRDD<ChunkContent>> contents,
      Writer writer) {
    Map<Integer, Long> written = new HashMap<>();
    int fruitless = 0;
    while (written.size() < missing.length) {
      if (!written.isEmpty()) {
        // Spark removes a finished wave's shuffle files once the driver has collected its RDDs.
        System.gc();
      }
      // A whole number of rounds, so that few cores wait for a wave's last tasks.
      int cores = context.defaultParallelism();
      int most = Math.min(waveSize, ClusterLimits.of(context).mostTasks());
      int size = most < cores ? most : most / cores * cores;
      int[] wave =
          Arrays.stream(missing).filter(chunk -> !written.containsKey(chunk)).limit(size).toArray();
      // Spark adds to this and to a table's own counts together, when a task has succeeded.
      CollectionAccumulator<long[]> done = context.collectionAccumulator();
      try {
        contents
            .apply(wave)
            .mapPartitionsWithIndex(
                (index, one) ->
                    List.of(new long[] {wave[index], writer.write(wave[index], one.next())})
                        .iterator(),
                false)
            .foreach(done::add);
        fruitless = 0;
      } catch (Exception e) { // Scala throws SparkException without declaring it.
        fruitless = done.isZero() ? fruitless + 1 : 0;
        if (!isLostExecutor(e) || fruitless == MOST_FRUITLESS_JOBS) {
          throw e;
        }
        LoggerFactory.getLogger(Waves.class)
            .warn("Executors were lost. The missing chunks are submitted again.");
      }
      done.value().forEach(chunk -> written.put((int) chunk[0], chunk[1]));
    }
    return written.values().stream().mapToLong(Long::longValue).sum();
  }

  private static boolean isLostExecutor(Exception e) {
    return e instanceof SparkException
        && LOST_EXECUTOR.matcher(String.valueOf(e.getMessage())).find();
  }
}
