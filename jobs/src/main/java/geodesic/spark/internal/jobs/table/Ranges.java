package geodesic.spark.internal.jobs.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Work on the numbers from 0 up to a count, which tasks turn into rows without any input. Nothing
 * is shuffled, and a partition's rows follow from its index.
 *
 * @param batch how many numbers are worked on together
 */
public record Ranges(long count, int batch, Work work) implements Serializable {
  private static final double TRIAL_SECONDS = 4;
  private static final double TRIAL_SHARE = 0.05;
  private static final int MOST_TRIAL_TASKS = 8;

  /** What a task does. */
  public interface Work extends Serializable {
    /** Starts a task. The result gives at least one row for the numbers from one up to another. */
    BiFunction<Long, Long, List<Row>> start(Tally tally);
  }

  /** The rows, in so many partitions. */
  public JavaRDD<Row> rows(SparkSession spark, int chunks, Tally tally) {
    return tasks(spark, chunks)
        .flatMap(
            chunk ->
                new Batches<>(
                    batches(chunk, chunks, work.start(tally)), 1, rows -> 1, rows -> rows.get(0)));
  }

  /** What a function makes of each batch of one chunk, lazily. */
  public <T> Iterator<T> batches(int chunk, int chunks, BiFunction<Long, Long, T> task) {
    long to = start(chunk + 1, chunks);
    return LongStream.iterate(start(chunk, chunks), first -> first < to, first -> first + batch)
        .mapToObj(first -> task.apply(first, Math.min(to, first + batch)))
        .iterator();
  }

  private long start(int chunk, int chunks) {
    return count / chunks * chunk + Math.min(chunk, count % chunks);
  }

  /** How long the cluster will take over all of it, from a trial of a few seconds on each core. */
  public double expectedSeconds(SparkSession spark) {
    int cores = spark.sparkContext().defaultParallelism();
    int tasks = Math.min(cores, MOST_TRIAL_TASKS);
    Tally unused = new Tally(spark.sparkContext(), spark.sparkContext().longAccumulator());
    double each =
        tasks(spark, tasks).map(task -> trial(task, tasks, unused)).reduce(Double::sum) / tasks;
    return each * (double) count / cores;
  }

  /** The seconds for each number. The first half of the trial only warms the JVM up. */
  private double trial(int seed, int tasks, Tally tally) {
    BiFunction<Long, Long, List<Row>> task = work.start(tally);
    SplittableRandom random = new SplittableRandom(seed);
    long size = Math.min(count, batch);
    List<Long> times = new ArrayList<>(List.of(System.nanoTime()));
    do {
      long first = random.nextLong(count - size + 1);
      List<Row> unused = task.apply(first, first + size);
      times.add(System.nanoTime());
    } while (times.size() < 3
        || ((times.get(times.size() - 1) - times.get(1)) / 1e9 < TRIAL_SECONDS
            && times.size() * size * tasks < TRIAL_SHARE * (double) count));
    int last = times.size() - 1;
    return (times.get(last) - times.get(last / 2)) / 1e9 / (double) ((last - last / 2) * size);
  }

  /** The numbers from 0 up to a count, each in a partition of its own. */
  public static JavaRDD<Integer> tasks(SparkSession spark, int count) {
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(new ArrayList<>(IntStream.range(0, count).boxed().toList()), count);
  }
}
