package geodesic.internal.solve.projected;

import geodesic.internal.path.DiscretePath;

/** A way to minimise the path energy on a manifold without landmarks. */
interface PathMinimiser {
  /** How far each point is from the manifold. */
  double[] distances(double[][] points);

  /** Points of the manifold near the given ones. */
  double[][] projected(double[][] points);

  /** The discrete geodesic that a start leads to. Its violation is NaN if none was found. */
  DiscretePath relaxed(double[][] start);
}
