package geodesic.spark.internal.jobs.augment;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.jspecify.annotations.Nullable;

/** A distribution on 0 to 1, for how far along its path a sample lies. */
public final class Shares implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Near the target, and never the target itself. */
  static final Shares TOWARDS_TARGET = new Shares(0.8, 0.98, null);

  private final double low;
  private final double high;
  private final @Nullable BetaDistribution beta;

  private Shares(double low, double high, @Nullable BetaDistribution beta) {
    this.low = low;
    this.high = high;
    this.beta = beta;
  }

  /**
   * Reads {@code uniform}, {@code uniform:LOW,HIGH}, {@code beta:A}, {@code beta:A,B} or a number.
   */
  public static Shares parse(String text) {
    String[] parts = text.strip().toLowerCase(Locale.ROOT).split(":", 2);
    try {
      double[] given =
          parts.length == 1
              ? new double[0]
              : Arrays.stream(parts[1].split(",", -1)).mapToDouble(Double::parseDouble).toArray();
      if (parts[0].equals("beta") && (given.length == 1 || given.length == 2)) {
        if (Arrays.stream(given).allMatch(shape -> shape >= 0.01 && shape <= 1000)) {
          return new Shares(0, 1, new BetaDistribution(null, given[0], given[given.length - 1]));
        }
      } else {
        double[] range =
            parts[0].equals("uniform")
                ? parts.length == 1 ? new double[] {0, 1} : given
                : new double[] {Double.parseDouble(text), Double.parseDouble(text)};
        if (range.length == 2 && 0 <= range[0] && range[0] <= range[1] && range[1] <= 1) {
          return new Shares(range[0], range[1], null);
        }
      }
    } catch (NumberFormatException e) {
      throw unknown(text);
    }
    throw unknown(text);
  }

  private static BadInputException unknown(String text) {
    return new BadInputException(
        ("--t %s is no distribution on 0 to 1. Try uniform, uniform:0.2,0.8, beta:2, beta:2,5 (with"
                + " shapes from 0.01 to 1000) or 0.5. --extrapolate goes beyond 1.")
            .formatted(text));
  }

  double draw(SplittableRandom random) {
    double uniform = random.nextDouble();
    return low
        + (beta != null ? beta.inverseCumulativeProbability(uniform) : uniform) * (high - low);
  }
}
