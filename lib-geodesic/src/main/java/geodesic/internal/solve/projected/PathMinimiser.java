package geodesic.internal.solve.projected;

import geodesic.internal.path.DiscretePath;

/** A manifold without landmarks, and the way in which a path on it is shortened. */
interface PathMinimiser {
  /** How far each point is from the manifold. */
  double[] distances(double[][] points);

  /** Points of the manifold near the given ones. */
  double[][] projected(double[][] points);

  /** The discrete geodesic that a start leads to. Its violation is NaN if none was found. */
  DiscretePath relaxed(double[][] start);
}
