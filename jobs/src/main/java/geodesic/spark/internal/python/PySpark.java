package geodesic.spark.internal.python;

import geodesic.BadInputException;
import geodesic.spark.internal.jobs.augment.AugmentOptions;
import geodesic.spark.internal.jobs.augment.AugmentOptions.Between;
import org.apache.commons.lang3.EnumUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/** What the PySpark wrappers cannot do well through Py4J. */
public final class PySpark {
  private PySpark() {}

  /** The message of the user's mistake that caused a failure, or null if none did. */
  public static @Nullable String mistake(Throwable failure) {
    BadInputException cause = ExceptionUtils.throwableOfType(failure, BadInputException.class);
    return cause == null ? null : cause.getMessage();
  }

  /** The options of {@code geodesic augment}, with null for one that is not given. */
  public static AugmentOptions augmentOptions(
      long count,
      @Nullable String labelColumn,
      @Nullable String between,
      @Nullable Integer neighbours,
      @Nullable String shares,
      double extrapolation,
      boolean balance,
      long seed) {
    Between pairing = EnumUtils.getEnumIgnoreCase(Between.class, between);
    if (between != null && pairing == null) {
      throw new BadInputException(
          "between must be class, neighbours, classes, unlabelled or any, not '" + between + "'.");
    }
    return AugmentOptions.of(
        count, labelColumn, pairing, neighbours, shares, extrapolation, balance, seed);
  }
}
