package geodesic.solver;

import java.util.Locale;

/** How a pair came out. */
public enum Status {
  /** The tolerances were met, and the whole path stays on the data. */
  CONVERGED,
  /** They were not, or it does not. The path is the best that was found. */
  NOT_CONVERGED,
  /** An end is far from anything seen in training. There is no path. */
  OFF_MANIFOLD,
  /** The ends lie in separate pieces of the data. There is no path. */
  UNREACHABLE,
  /**
   * An end is unknown or not finite, or the metric is not finite where the path would go. There is
   * no path.
   */
  INVALID;

  /** The name that tables use, such as {@code not_converged}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
