package geodesic.spark.internal.djl;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.nio.file.Path;

/**
 * Turns PyTorch's tuned convolutions on or off for the whole process, as {@code
 * torch.backends.mkldnn.enabled} does in Python. DJL has no call for it, so this calls libtorch.
 */
final class OneDnnSwitch implements KernelCheck.Switch {
  private final NativeLibrary torch;
  private final Pointer context;

  /** PyTorch must be loaded. */
  OneDnnSwitch() {
    String folder = DjlInternals.libtorchFolder();
    // Programs may be run from this folder, which is not sure of JNA's own choice.
    System.getProperties().putIfAbsent("jna.tmpdir", Path.of(folder, "..").normalize().toString());
    torch =
        NativeLibrary.getInstance(Path.of(folder, System.mapLibraryName("torch_cpu")).toString());
    context = torch.getFunction("_ZN2at13globalContextEv").invokePointer(new Object[0]);
  }

  /** What PyTorch itself says of the setting. */
  boolean isTuned() {
    Object[] arguments = {context};
    return (Byte)
            torch.getFunction("_ZNK2at7Context17userEnabledMkldnnEv").invoke(Byte.class, arguments)
        != 0;
  }

  @Override
  public void set(boolean tuned) {
    Object[] arguments = {context, tuned ? 1 : 0};
    torch.getFunction("_ZN2at7Context20setUserEnabledMkldnnEb").invokeVoid(arguments);
    // NNPACK would take oneDNN's place, and it too is tuned to the processor's caches.
    torch.getFunction("_ZN2at7Context20setUserEnabledNNPACKEb").invokeVoid(arguments);
  }
}
