package geodesic.spark.internal.jobs.table;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.LongStream;

/**
 * The numbers from one up to another, which a task turns into rows a batch at a time.
 *
 * @param batch how many numbers are worked on together
 */
public record Ranges(long from, long to, int batch) implements Serializable {
  /** One of so many equal parts of the numbers from 0 up to a count. */
  public static Ranges part(long count, int part, int parts, int batch) {
    return new Ranges(start(count, part, parts), start(count, part + 1, parts), batch);
  }

  private static long start(long count, int part, int parts) {
    return count / parts * part + Math.min(part, count % parts);
  }

  /**
   * What a function makes of each batch, lazily. It gets the first number, and the one after the
   * last.
   */
  public <T> Iterator<T> flatMap(BiFunction<Long, Long, List<T>> work) {
    return Batches.each(
        LongStream.iterate(from, first -> first < to, first -> first + batch).iterator(),
        first -> work.apply(first, Math.min(to, first + batch)));
  }
}
