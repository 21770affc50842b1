package geodesic.internal.failure;

import geodesic.BadInputException;
import java.io.IOException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A failure of the machine or of our own code. The data is not its cause, so no guard turns it into
 * a row's status, and a task that meets it fails.
 */
public final class SystemFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean explained;

  /** Reports a fault of the machine, with a message that is fit to be shown. */
  public SystemFailure(String message, @Nullable Throwable cause) {
    super(message, cause);
    explained = true;
  }

  /** Reports a fault that only its stack trace explains. */
  public SystemFailure(Throwable cause) {
    super(cause);
    explained = false;
  }

  /** Whether the message tells the user what to do. */
  public boolean isExplained() {
    return explained;
  }

  /** Rethrows what a user's code threw, if its chain of causes shows a failure of the machine. */
  public static void rethrowIfBehind(RuntimeException failure) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable cause = failure; cause != null && seen.add(cause); cause = cause.getCause()) {
      if (cause instanceof SystemFailure
          || cause instanceof IOException
          || cause instanceof InterruptedException
          || cause instanceof VirtualMachineError
          || cause instanceof LinkageError) {
        throw failure instanceof BadInputException ? new SystemFailure(cause) : failure;
      }
    }
  }
}
