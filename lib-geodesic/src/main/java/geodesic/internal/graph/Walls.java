package geodesic.internal.graph;

import geodesic.internal.graph.Voids.Depth;

/** Limits on where a path may go that come from the samples, and not from the network. */
public interface Walls {
  /** How far a point is past the limits. It changes no faster than the point moves. */
  Depth depth(double[] point);

  /** The greatest depth on a chord, where that is positive. */
  double depthOnChord(double[] from, double[] to);
}
