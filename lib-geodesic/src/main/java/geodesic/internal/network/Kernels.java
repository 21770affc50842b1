package geodesic.internal.network;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.InvocationTargetException;

/** Chooses the kernel once for the JVM. {@code -Dgeodesic.kernel=plain} forces the fallback. */
public final class Kernels {
  private record Choice(Kernel kernel, String description) {}

  private static final Choice CHOICE = choose();

  private Kernels() {}

  static Kernel chosen() {
    return CHOICE.kernel();
  }

  /** Which kernel runs here and, for the plain one, why. */
  public static String description() {
    return CHOICE.description();
  }

  private static Choice choose() {
    if ("plain".equals(System.getProperty("geodesic.kernel"))) {
      return plain("-Dgeodesic.kernel=plain is set");
    }
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return plain("the JVM was started without --add-modules=jdk.incubator.vector");
    }
    // In these two cases the Vector API runs, but far more slowly than plain loops.
    if (flag("UseFMA").equals("false")) {
      return plain("this processor has no fused multiply-add");
    }
    if (flag("TieredStopAtLevel").matches("[0-3]")) {
      return plain("the JVM's optimising compiler is turned off");
    }
    try {
      Kernel kernel =
          Class.forName(Kernels.class.getPackageName() + ".VectorKernel")
              .asSubclass(Kernel.class)
              .getDeclaredConstructor()
              .newInstance();
      return new Choice(kernel, "vector (" + kernel + ")");
    } catch (InvocationTargetException e) {
      return plain(String.valueOf(e.getCause()));
    } catch (ReflectiveOperationException | LinkageError e) {
      return plain("the vector kernel does not load: " + e);
    }
  }

  private static Choice plain(String reason) {
    String description = "plain and several times slower, because " + reason;
    System.getLogger(Kernels.class.getName())
        .log(System.Logger.Level.WARNING, "The network kernel is " + description);
    return new Choice(new PlainKernel(), description);
  }

  /** A HotSpot flag's value, or nothing on a JVM that lacks it. */
  private static String flag(String name) {
    try {
      HotSpotDiagnosticMXBean hotSpot =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return hotSpot == null ? "" : hotSpot.getVMOption(name).getValue();
    } catch (IllegalArgumentException | LinkageError e) {
      return "";
    }
  }
}
