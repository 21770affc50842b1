package geodesic.spark;

import geodesic.spark.internal.jobs.table.BroadcastLimit;
import java.util.function.Supplier;

/**
 * Runs a test's work as if its points were too many to be broadcast. Blocks then have 128 points.
 */
public final class Unbroadcast {
  private Unbroadcast() {}

  public static <T> T get(Supplier<T> work) {
    return withLimit("0", work);
  }

  public static <T> T withLimit(String bytes, Supplier<T> work) {
    TestSpark.session().conf().set(BroadcastLimit.SETTING, bytes);
    try {
      return work.get();
    } finally {
      TestSpark.session().conf().unset(BroadcastLimit.SETTING);
    }
  }
}
