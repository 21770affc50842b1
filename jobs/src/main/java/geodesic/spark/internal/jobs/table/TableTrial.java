package geodesic.spark.internal.jobs.table;

import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.util.LongAccumulator;

/**
 * The timed trial of a dry run. It cuts a few chunks short after some seconds, and measures how
 * fast their rows come.
 */
public final class TableTrial implements Serializable {
  /** The most chunks that are tried, side by side. */
  public static final int MOST_TASKS = 4;

  private static final long serialVersionUID = 1L;

  /** Enough for the JIT to compile the solver in the trial's first half, which is not timed. */
  private static final Duration LENGTH = Duration.ofSeconds(10);

  /** Rows are computed in batches. A longer wait for a row means that a new batch was computed. */
  private static final long BATCH_NANOS = 200_000;

  private final int tasks;
  private final LongAccumulator timedNanos;
  private final LongAccumulator timedRows;

  TableTrial(SparkContext context) {
    tasks = Math.min(MOST_TASKS, context.defaultParallelism());
    timedNanos = context.longAccumulator();
    timedRows = context.longAccumulator();
  }

  /** The chunks to try, spread evenly over a table of so many. */
  public Wave wave(int chunks) {
    int count = Math.min(chunks, tasks);
    return new Wave(
        chunks, IntStream.range(0, count).map(n -> (int) ((long) n * chunks / count)).toArray());
  }

  /** Ends a task's items when the time is up. {@code rowsOf} counts the rows of an item. */
  public <T> Iterator<T> limit(Iterator<T> items, ToIntFunction<T> rowsOf) {
    return new Timed<>(items, rowsOf);
  }

  /** The rows that one task made in a second, once the trial has run. */
  double rowsPerSecond() {
    return 1e9 * (double) timedRows.sum() / (double) Math.max(1, timedNanos.sum());
  }

  /** A moment, and how many rows had been handed on by then. */
  private record Mark(long nanos, long rows) {}

  private final class Timed<T> implements Iterator<T> {
    private final Iterator<T> items;
    private final ToIntFunction<T> rowsOf;

    /** The start, and then each moment at which a batch was ready. */
    private final List<Mark> marks = new ArrayList<>(List.of(new Mark(System.nanoTime(), 0)));

    private long rows;
    private boolean isOver;

    Timed(Iterator<T> items, ToIntFunction<T> rowsOf) {
      this.items = items;
      this.rowsOf = rowsOf;
    }

    @Override
    public boolean hasNext() {
      if (isOver) {
        return false;
      }
      long before = System.nanoTime();
      boolean hasMore = items.hasNext();
      long now = System.nanoTime();
      if (!hasMore || now - before > BATCH_NANOS) {
        marks.add(new Mark(now, rows));
        // The clock starts after the first batch, which also builds the solver.
        isOver = !hasMore || now - marks.get(1).nanos > LENGTH.toNanos();
      }
      if (isOver) {
        recordSecondHalf();
      }
      return !isOver;
    }

    /** A trial of one or two batches has no second half, and is timed as a whole. */
    private void recordSecondHalf() {
      int last = marks.size() - 1;
      Mark from = marks.get(last <= 2 ? 0 : last / 2);
      timedNanos.add(marks.get(last).nanos - from.nanos);
      timedRows.add(rows - from.rows);
    }

    @Override
    public T next() {
      T item = items.next();
      rows += rowsOf.applyAsInt(item);
      return item;
    }
  }
}
