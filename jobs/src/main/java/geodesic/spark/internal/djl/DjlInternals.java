package geodesic.spark.internal.djl;

import ai.djl.Model;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.onnxruntime.engine.OrtNDManager;
import ai.djl.onnxruntime.engine.OrtSymbolBlock;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.engine.PtNDManager;
import ai.djl.pytorch.engine.PtSymbolBlock;
import ai.djl.pytorch.jni.JniUtils;
import ai.djl.pytorch.jni.LibUtils;
import ai.onnxruntime.OrtSession;

/** Every call into the classes of DJL's engines, which any release of DJL may change. */
public final class DjlInternals {
  private DjlInternals() {}

  /** Whether PyTorch records operations on this thread, for {@link #backward}. */
  public static void recordGradients(boolean on) {
    JniUtils.setGradMode(on);
  }

  /** Propagates a loss's derivative by some values back to the parameters that made them. */
  public static void backward(NDArray values, NDArray slope) {
    JniUtils.backward((PtNDArray) values, (PtNDArray) slope, false, false);
  }

  /** One step of Adam in one native call, which changes the value and both moments in place. */
  public static void adamUpdate(
      NDArray value,
      NDArray gradient,
      NDArray mean,
      NDArray power,
      float rate,
      float correctedRate,
      float weightDecay,
      float rescaleGrad,
      float clipGrad,
      float meanDecay,
      float powerDecay,
      float epsilon,
      boolean adamw) {
    JniUtils.adamUpdate(
        (PtNDArray) value,
        (PtNDArray) gradient,
        (PtNDArray) mean,
        (PtNDArray) power,
        rate,
        correctedRate,
        weightDecay,
        rescaleGrad,
        clipGrad,
        meanDecay,
        powerDecay,
        epsilon,
        adamw);
  }

  /** Limits the threads that PyTorch uses for the calling thread's operations. */
  static void setThreads(int threads) {
    JniUtils.setNumThreads(threads);
  }

  /** The parameters of a TorchScript model. */
  static NDList parameters(Model model, NDManager scope) {
    return JniUtils.moduleGetParams((PtSymbolBlock) model.getBlock(), (PtNDManager) scope);
  }

  /** Makes a model of the ONNX engine run a session that is already open. */
  static void setSession(Model model, OrtSession session) {
    model.setBlock(new OrtSymbolBlock(session, (OrtNDManager) model.getNDManager()));
  }

  /** The folder of PyTorch's native libraries, once they are loaded. */
  static String libtorchFolder() {
    return LibUtils.getLibtorchPath();
  }

  /** Loads the tokenizers' native library, or throws why it cannot. */
  static void loadTokenizers() {
    ai.djl.huggingface.tokenizers.jni.LibUtils.checkStatus();
  }
}
