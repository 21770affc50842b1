package geodesic.internal.network;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.InvocationTargetException;

/** Chooses the kernel once for the JVM. {@code -Dgeodesic.kernel=plain} forces the fallback. */
public final class Kernels {
  private record Choice(Kernel kernel, String description) {}

  /** HotSpot optimises a method after about 5,000 calls. */
  private static final int WARM_UP_ROUNDS = 6000;

  private static final Choice CHOICE = choose();

  private Kernels() {}

  static Kernel chosen() {
    return CHOICE.kernel();
  }

  /** Which kernel runs here and, for the plain one, why. */
  public static String description() {
    return CHOICE.description();
  }

  /**
   * Runs the solver's kernels on made-up numbers, so that the JVM compiles them. Until then vector
   * code is about a hundred times slower, so call this on another thread while something else
   * starts.
   */
  public static void warmUp() {
    Kernel kernel = chosen();
    // An odd length, so that the loops over the last few values are compiled too.
    int length = 2 * Floats.GROUP + 3;
    float[] row = new float[length];
    int inputs = 4 * Kernel.BLOCK;
    float[] weights = new float[inputs * Kernel.BLOCK];
    float[] tile = new float[inputs * kernel.tile()];
    short[] bounds = new short[2 * Shorts.STEP];
    for (int round = 0; round < WARM_UP_ROUNDS; round++) {
      kernel.affine(weights, new float[Kernel.BLOCK], inputs, tile, tile);
      kernel.elu(tile, tile, Kernel.BLOCK * kernel.tile());
      kernel.largestExcess(bounds, 0, bounds, bounds);
      kernel.combine(
          row, kernel.squaredDistance(row, row, 0, length), row, kernel.dot(row, row), row, 0, row);
    }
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
