package geodesic.spark.internal.jobs.decode;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * Writes one task's small files side by side, since each costs a round trip on remote storage. Only
 * a bounded number wait in memory, and the first failure is thrown to the task.
 */
final class ParallelWrites implements AutoCloseable {
  /** Enough to hide most of the latency, and few enough for S3A's connections on many cores. */
  static final int THREADS = 8;

  /** Each thread has its next file ready. */
  static final int MOST_PENDING = 2 * THREADS;

  private final BiConsumer<String, byte[]> storage;
  private final ExecutorService pool = Executors.newFixedThreadPool(THREADS);

  /** By the names of their files, oldest first. */
  private final Map<String, Future<?>> pending = new LinkedHashMap<>();

  ParallelWrites(BiConsumer<String, byte[]> storage) {
    this.storage = storage;
  }

  void write(String name, byte[] bytes) {
    // A pair may be listed twice, and HDFS refuses two writers of one file.
    while (pending.size() >= MOST_PENDING || pending.containsKey(name)) {
      awaitOldest();
    }
    pending.put(name, pool.submit(() -> storage.accept(name, bytes)));
  }

  /** Returns once every file is written. */
  void flush() {
    while (!pending.isEmpty()) {
      awaitOldest();
    }
  }

  private void awaitOldest() {
    Future<?> oldest = Objects.requireNonNull(pending.remove(pending.keySet().iterator().next()));
    try {
      oldest.get();
    } catch (ExecutionException e) {
      ExceptionUtils.rethrow(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while files were written", e);
    }
  }

  /** Gives up what is not yet written. */
  @Override
  public void close() {
    pool.shutdownNow();
  }
}
