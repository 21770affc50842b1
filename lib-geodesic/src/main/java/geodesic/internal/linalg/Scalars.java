package geodesic.internal.linalg;

import java.util.Arrays;

/** Functions of plain numbers. */
public final class Scalars {
  private Scalars() {}

  public static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
  }

  /**
   * Rises smoothly from 0 at {@code low} to 1 at {@code high}, as the cubic smoothstep function
   * does.
   */
  public static double smoothStep(double value, double low, double high) {
    double x = clamp((value - low) / (high - low), 0, 1);
    return x * x * (3 - 2 * x);
  }

  /** The value below which the given share of the values lie. */
  public static double quantile(double[] values, double share) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted[(int) Math.round(share * (sorted.length - 1))];
  }
}
