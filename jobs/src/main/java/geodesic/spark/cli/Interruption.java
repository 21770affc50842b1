package geodesic.spark.cli;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.PrintWriter;
import java.util.concurrent.CountDownLatch;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.util.ShutdownHookManager;

/** Watches for SIGTERM and Ctrl-C while a command runs, and says how to go on. */
final class Interruption implements AutoCloseable {
  // After Spark has stopped, which fails the command, and before the file systems are closed.
  private static final int PRIORITY = FileSystem.SHUTDOWN_HOOK_PRIORITY + 10;

  /** Enough to give up an output, and short enough that Ctrl-C still feels prompt. */
  private static final int SECONDS_TO_CLEAN_UP = 3;

  private final CountDownLatch ended = new CountDownLatch(1);
  private final PrintWriter err;
  private final Runnable hook = this::announce;

  Interruption(PrintWriter err) {
    this.err = err;
    ShutdownHookManager.get().addShutdownHook(hook, PRIORITY, 2L * SECONDS_TO_CLEAN_UP, SECONDS);
  }

  /** Whether the JVM is ending, so that a failure is only the echo of that. */
  boolean isUnderWay() {
    return ShutdownHookManager.get().isShutdownInProgress();
  }

  @Override
  public void close() {
    ended.countDown();
    if (!isUnderWay()) {
      ShutdownHookManager.get().removeShutdownHook(hook);
    }
  }

  private void announce() {
    try {
      // The command gets a moment to give up its outputs, so that the next run need not wait.
      var unused = ended.await(SECONDS_TO_CLEAN_UP, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    // A progress line on a terminal is still open.
    String start = Integer.getInteger("geodesic.columns", 0) > 0 ? "\n" : "";
    err.println(start + "geodesic: Stopped. To continue, " + Failures.RUN_AGAIN);
  }
}
