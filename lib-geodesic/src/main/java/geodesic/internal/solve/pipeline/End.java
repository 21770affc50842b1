package geodesic.internal.solve.pipeline;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A point that a {@link Locator} has placed on the data, or found to be far from it. */
public interface End {
  /** Why it is too far from the data, as the end of a sentence about it; null if it is near. */
  @Nullable String fault();

  /** A number that it shares with all ends in its piece (connected component) of the data. */
  int piece();

  /** What is wrong with a pair of ends; null if both are on the data. */
  static @Nullable String faultOf(End source, End target) {
    if (source.fault() != null) {
      return "the source " + source.fault();
    }
    return target.fault() == null ? null : "the target " + target.fault();
  }

  /** Whether all of some ends are on the data. */
  static boolean areOnData(End[] ends) {
    return Arrays.stream(ends).allMatch(end -> end.fault() == null);
  }
}
