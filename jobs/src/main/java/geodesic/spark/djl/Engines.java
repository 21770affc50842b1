package geodesic.spark.djl;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import ai.djl.engine.Engine;
import ai.djl.pytorch.jni.JniUtils;
import ai.djl.util.Utils;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/**
 * The one way to DJL, on the driver and in tasks. Left to itself, DJL downloads natives, reports
 * its use, and lets every task compute on every core.
 */
public final class Engines {
  static {
    System.setProperty("ai.djl.offline", "true");
    System.setProperty("OPT_OUT_TRACKING", "true");
    System.setProperty("ai.djl.pytorch.num_interop_threads", "1");
    // Otherwise an ONNX model loads all of PyTorch as well.
    System.setProperty("ai.djl.onnx.disable_alternative", "true");
  }

  private static final ThreadLocal<Integer> THREADS_IN_FORCE = ThreadLocal.withInitial(() -> 0);
  private static @Nullable Engine pytorch;

  private Engines() {}

  /**
   * Returns PyTorch, limited to the calling task's cores. The limit belongs to a thread, so every
   * task calls this before it touches DJL. Calls after the first are cheap.
   */
  public static synchronized Engine pytorch() {
    if (pytorch == null) {
      pytorch = loadPytorch();
    }
    int threads = threads();
    if (THREADS_IN_FORCE.get() != threads) {
      JniUtils.setNumThreads(threads);
      THREADS_IN_FORCE.set(threads);
    }
    return pytorch;
  }

  /** Returns ONNX Runtime, whose natives each JVM unpacks for itself. */
  static synchronized Engine onnx() {
    return Engine.getEngine("OnnxRuntime");
  }

  /** The cores of the calling task, or one on the driver. */
  @SuppressWarnings("deprecation") // Its successor is not in Spark 3.5.
  static int threads() {
    TaskContext task = TaskContext.get();
    return task == null ? 1 : task.cpus();
  }

  // DJL unpacks the natives into a cache that the JVMs of a host share, and first deletes what it
  // takes for a partial copy, which may be the copy that another JVM has just finished.
  private static Engine loadPytorch() {
    Path cache = Utils.getEngineCacheDir("pytorch");
    try {
      Files.createDirectories(cache);
      try (FileChannel lock = FileChannel.open(cache.resolve("geodesic.lock"), CREATE, WRITE)) {
        lock.lock(); // Closing the channel releases it.
        return Engine.getEngine("PyTorch");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot unpack PyTorch into " + cache + ". Set DJL_CACHE_DIR to a writable folder.", e);
    }
  }
}
