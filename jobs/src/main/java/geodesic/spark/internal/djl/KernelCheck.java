package geodesic.spark.internal.djl;

import geodesic.spark.internal.djl.LoadedModel.Output;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/**
 * Keeps PyTorch's tuned kernels only where they are right.
 *
 * <p>oneDNN generates its convolutions from what the processor says of itself, and on some virtual
 * machines that code is wrong. No list of processors can be complete, so each JVM compares each
 * kind of call once with PyTorch's plain kernels, and after one difference uses only those.
 */
final class KernelCheck {

  /** Two right kernels differ by a few roundings, and one in bfloat16 is 4e-3 of a value. */
  private static final double BFLOAT16_TOLERANCE = 2e-2;

  /** The same for float16, where one is 5e-4. */
  private static final double FLOAT16_TOLERANCE = 3e-3;

  /** In float32 the sums are rounded too, and their order differs between kernels. */
  private static final double FLOAT32_TOLERANCE = 5e-5;

  /** Chooses between the tuned kernels and the plain ones, for all threads. */
  interface Switch {
    void set(boolean tuned);
  }

  private final Switch kernels;
  private final ReadWriteLock setting = new ReentrantReadWriteLock();
  private final Set<Object> passed = ConcurrentHashMap.newKeySet();
  private volatile boolean tuned = true;

  KernelCheck(Switch kernels) {
    this.kernels = kernels;
  }

  /**
   * Makes a call, and checks it if it is the first of its kind.
   *
   * @param kind what decides the kernels: the model, its input's shape and the number of threads
   * @param trial a like call on random values, as real ones may be zeros that hide wrong weights
   */
  List<Output> run(Object kind, Supplier<List<Output>> call, Supplier<List<Output>> trial) {
    if (tuned && !passed.contains(kind)) {
      setting.writeLock().lock();
      try {
        if (tuned && !passed.contains(kind)) {
          check(kind, call, trial);
        }
      } finally {
        setting.writeLock().unlock();
      }
    }
    setting.readLock().lock();
    try {
      return call.get();
    } finally {
      setting.readLock().unlock();
    }
  }

  private void check(Object kind, Supplier<List<Output>> call, Supplier<List<Output>> trial) {
    if (isRight(call) && isRight(trial)) {
      passed.add(kind);
      return;
    }
    tuned = false;
    kernels.set(false);
    LoggerFactory.getLogger(KernelCheck.class)
        .warn("oneDNN differs from PyTorch's plain kernels on this processor, and is turned off.");
  }

  private boolean isRight(Supplier<List<Output>> call) {
    List<Output> fast = call.get();
    kernels.set(false);
    try {
      List<Output> plain = call.get();
      int agreeing = 0;
      for (int i = 0; i < plain.size(); i++) {
        if (agree(plain.get(i), fast.get(i))) {
          agreeing++;
        } else if (agree(plain.get(i), call.get().get(i))) {
          return false;
        }
        // Otherwise the output is a random sample, which shows nothing.
      }
      return agreeing > 0;
    } finally {
      kernels.set(true);
    }
  }

  private static boolean agree(Output expected, Output actual) {
    float[] a = expected.values();
    float[] b = actual.values();
    if (a.length != b.length) {
      return false;
    }
    double largest = 0;
    double gap = 0;
    for (int i = 0; i < a.length; i++) {
      if (Float.isFinite(a[i]) != Float.isFinite(b[i])) {
        return false;
      }
      if (Float.isFinite(a[i])) {
        largest = Math.max(largest, Math.abs(a[i]));
        gap = Math.max(gap, Math.abs(a[i] - b[i]));
      }
    }
    double tolerance =
        switch (expected.type()) {
          case BFLOAT16 -> BFLOAT16_TOLERANCE;
          case FLOAT16 -> FLOAT16_TOLERANCE;
          default -> FLOAT32_TOLERANCE;
        };
    return gap <= tolerance * largest;
  }
}
