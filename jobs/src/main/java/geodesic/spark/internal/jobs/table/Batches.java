package geodesic.spark.internal.jobs.table;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/** Streams one task's inputs through a function, a batch at a time, so that memory is bounded. */
public final class Batches<T, R> implements Iterator<R> {

  /** A batch's results take some megabytes. */
  private static final double NUMBERS_PER_BATCH = 1e6;

  /** Enough rows to fill the kernel's tiles. */
  private static final int MOST_ROWS = 504;

  private final Iterator<T> inputs;
  private final int size;
  private final ToIntFunction<T> weight;
  private final Function<List<T>, List<R>> work;
  private final Queue<R> ready = new ArrayDeque<>();

  /** A batch ends once its weights add up to the size. */
  public Batches(
      Iterator<T> inputs, int size, ToIntFunction<T> weight, Function<List<T>, List<R>> work) {
    this.inputs = inputs;
    this.size = size;
    this.weight = weight;
    this.work = work;
  }

  /** The number of rows in a batch, where each holds so many numbers. */
  public static int size(double numbersPerRow) {
    return (int) Math.max(1, Math.min(MOST_ROWS, NUMBERS_PER_BATCH / numbersPerRow));
  }

  /**
   * The results of each input in turn. Unlike a stream's flatMap, it holds those of only one input.
   */
  public static <T, R> Iterator<R> each(Iterator<T> inputs, Function<T, List<R>> work) {
    return new Batches<>(inputs, 1, input -> 1, one -> work.apply(one.get(0)));
  }

  @Override
  public boolean hasNext() {
    while (ready.isEmpty() && inputs.hasNext()) {
      List<T> batch = new ArrayList<>();
      for (int total = 0; total < size && inputs.hasNext(); ) {
        T input = inputs.next();
        batch.add(input);
        total += weight.applyAsInt(input);
      }
      ready.addAll(work.apply(batch));
    }
    return !ready.isEmpty();
  }

  @Override
  public R next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ready.remove();
  }
}
