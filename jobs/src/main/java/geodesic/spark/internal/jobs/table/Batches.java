package geodesic.spark.internal.jobs.table;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Streams one task's inputs through a function, a batch at a time, so that memory is bounded. */
public final class Batches<T> implements Iterator<Row> {
  /** Several tasks for each core, so that none is left waiting long for the last. */
  private static final int TASKS_PER_CORE = 6;

  private static final int FEWEST_ROWS_PER_TASK = 2000;

  /** Coordinates that one task writes: a file of some 128 MB. */
  private static final double NUMBERS_PER_TASK = 32e6;

  /** What a failure can cost: a minute's work on clean data. */
  private static final double MOST_ROWS_PER_TASK = 1e5;

  private static final double NUMBERS_PER_BATCH = 1e6;

  private final Iterator<T> inputs;
  private final int size;
  private final ToIntFunction<T> weight;
  private final Function<List<T>, List<Row>> work;
  private final Queue<Row> ready = new ArrayDeque<>();

  /** A batch ends once its weights add up to the size. The work gives a row for each input. */
  public Batches(
      Iterator<T> inputs, int size, ToIntFunction<T> weight, Function<List<T>, List<Row>> work) {
    this.inputs = inputs;
    this.size = size;
    this.weight = weight;
    this.work = work;
  }

  /** The number of rows in a batch, where each holds so many numbers. */
  public static int size(double numbersPerRow) {
    return (int) Math.max(1, Math.min(504, NUMBERS_PER_BATCH / numbersPerRow));
  }

  /** The number of tasks for some rows, where each holds so many numbers. */
  public static int tasks(SparkSession spark, long rows, double numbersPerRow) {
    long cores = spark.sparkContext().defaultParallelism();
    long waves = Math.max(1, Math.min(TASKS_PER_CORE, rows / cores / FEWEST_ROWS_PER_TASK));
    double most = Math.min(MOST_ROWS_PER_TASK, NUMBERS_PER_TASK / numbersPerRow);
    long bySize = (long) Math.ceil((double) rows / most / (double) cores);
    return (int) Math.max(1, Math.min(Math.min(rows, 1 << 20), cores * Math.max(waves, bySize)));
  }

  @Override
  public boolean hasNext() {
    return !ready.isEmpty() || inputs.hasNext();
  }

  @Override
  public Row next() {
    if (ready.isEmpty()) {
      List<T> batch = new ArrayList<>();
      for (int total = 0; total < size && inputs.hasNext(); ) {
        T input = inputs.next();
        batch.add(input);
        total += weight.applyAsInt(input);
      }
      ready.addAll(work.apply(batch));
    }
    return ready.remove();
  }
}
