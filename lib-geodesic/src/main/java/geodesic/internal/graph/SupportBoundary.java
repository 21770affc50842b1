package geodesic.internal.graph;

/** Limits on where a path may go that come from the samples, and not from the network. */
public interface SupportBoundary {
  /**
   * How far a point is past the limits.
   *
   * @param value negative within them
   * @param inward the direction in which it grows; empty when it is only an upper bound
   */
  record Depth(double value, double[] inward) {
    /** Far within the limits. */
    public static final Depth CLEAR = new Depth(Double.NEGATIVE_INFINITY, new double[0]);
  }

  /** How far a point is past the limits. It changes no faster than the point moves. */
  Depth depth(double[] point);

  /** The greatest depth on a chord, where that is positive. */
  double depthOnChord(double[] from, double[] to);
}
