package geodesic.internal.graph;

/**
 * The boundary of the data's support, as the samples show it and not the network. A path must stay
 * within it.
 */
public interface SupportBoundary {
  /**
   * How far a point is past the boundary.
   *
   * @param value negative within the support
   * @param gradient the direction in which it grows; empty when it is only an upper bound
   */
  record Depth(double value, double[] gradient) {
    /** Far within the support. */
    public static final Depth CLEAR = new Depth(Double.NEGATIVE_INFINITY, new double[0]);
  }

  /** How far a point is past the boundary. It changes no faster than the point moves. */
  Depth depth(double[] point);

  /** The greatest depth on a chord, where that is positive. */
  double depthOnChord(double[] from, double[] to);
}
