package geodesic.spark.internal.djl;

import ai.djl.engine.Engine;
import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import ai.djl.util.Utils;
import geodesic.internal.failure.SystemFailure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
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
    System.setProperty("RUST_FLAVOR", "cpu");
    System.setProperty("ai.djl.pytorch.num_interop_threads", "1");
    // Otherwise an ONNX model loads all of PyTorch as well.
    System.setProperty("ai.djl.onnx.disable_alternative", "true");
  }

  private static final String ENGINE_CACHE = "ENGINE_CACHE_DIR";
  private static final ThreadLocal<Integer> THREADS_IN_FORCE = ThreadLocal.withInitial(() -> 0);
  private static @Nullable Engine pytorch;
  private static @Nullable KernelCheck kernelCheck;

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
      DjlInternals.setThreads(threads);
      THREADS_IN_FORCE.set(threads);
    }
    return pytorch;
  }

  /** Returns this JVM's check of PyTorch's kernels, through which a user's model is called. */
  static synchronized KernelCheck kernelCheck() {
    pytorch();
    if (kernelCheck == null) {
      try {
        kernelCheck = new KernelCheck(new OneDnnSwitch());
      } catch (LinkageError e) {
        throw unloadable("PyTorch's settings", e, "Export the model as ONNX instead.");
      }
    }
    return kernelCheck;
  }

  /** Returns ONNX Runtime, whose natives each JVM unpacks for itself. */
  static synchronized Engine onnx() {
    try {
      return Engine.getEngine("OnnxRuntime");
    } catch (RuntimeException | LinkageError e) {
      throw unloadable(
          "ONNX Runtime", e, "Check that java.io.tmpdir is writable and may hold programs.");
    }
  }

  /** Returns a tokenizer that cuts each text to a length in tokens, and pads none. */
  public static synchronized HuggingFaceTokenizer tokenizer(byte[] json, int length)
      throws IOException {
    try (NativesFolder folder = nativesFolder()) {
      System.setProperty(ENGINE_CACHE, folder.path().toString());
      DjlInternals.loadTokenizers();
    } catch (IOException | RuntimeException | LinkageError e) {
      throw unloadable("the tokenizer", e, "Set DJL_CACHE_DIR to a writable folder.");
    }
    String most = Integer.toString(length);
    return HuggingFaceTokenizer.newInstance(
        new ByteArrayInputStream(json),
        Map.of(
            "truncation", "true", "padding", "false", "maxLength", most, "modelMaxLength", most));
  }

  /** The cores of the calling task, or one on the driver. */
  @SuppressWarnings("deprecation") // Its successor is not in Spark 3.5.
  static int threads() {
    TaskContext task = TaskContext.get();
    return task == null ? 1 : task.cpus();
  }

  private static NativesFolder nativesFolder() throws IOException {
    boolean chosen =
        Stream.of(ENGINE_CACHE, "DJL_CACHE_DIR")
            .anyMatch(name -> !Utils.getEnvOrSystemProperty(name, "").isEmpty());
    Path home = Path.of(System.getProperty("user.home"));
    Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
    return chosen
        ? NativesFolder.at(Utils.getEngineCacheDir())
        : NativesFolder.choose(home, temporary);
  }

  private static Engine loadPytorch() {
    try (NativesFolder folder = nativesFolder()) {
      System.setProperty(ENGINE_CACHE, folder.path().toString());
      return Engine.getEngine("PyTorch");
    } catch (IOException | RuntimeException | LinkageError e) {
      throw unloadable("PyTorch", e, "Set DJL_CACHE_DIR to a writable folder.");
    }
  }

  private static SystemFailure unloadable(String engine, Throwable failure, String advice) {
    String machine = TaskContext.get() == null ? "This machine" : "An executor";
    return new SystemFailure(
        "%s cannot load %s (%s). %s"
            .formatted(machine, engine, ExceptionUtils.getRootCauseMessage(failure), advice),
        failure);
  }
}
