package geodesic.solver;

import geodesic.internal.atlas.Atlas;
import geodesic.internal.geometry.Vectors;
import geodesic.internal.graph.Router;
import geodesic.internal.graph.Router.Entrance;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Places users' points on the data, and tells those that are far from it. */
record Locator(Atlas atlas, Router router) {
  /** Further out than this, in RMS radii or resolutions, float arithmetic would overflow. */
  private static final double HORIZON = 1e12;

  /** A point's place, with the reason if it is too far from the data to be an end. */
  record Located(End end, @Nullable String fault) {}

  /** Locates finite points. */
  Located[] locate(double[][] points) {
    double[][] positions = new double[points.length][];
    for (int i = 0; i < points.length; i++) {
      positions[i] = atlas.chart().toChart(points[i]);
      if (!(Vectors.norm(positions[i]) < HORIZON)) {
        positions[i] = new double[positions[i].length];
      }
    }
    double[][] residuals = Vectors.zeros(points.length, atlas.manifold().dimension());
    atlas.manifold().residuals(positions, residuals);
    double sigma = atlas.manifold().resolution();
    double residualLimit = 3 * sigma + 2 * atlas.calibration().rareResidual();
    Located[] located = new Located[points.length];
    for (int i = 0; i < points.length; i++) {
      Entrance entrance = router.enter(positions[i]);
      // Measured in the user's space, to count the axes that the chart dropped.
      double[] landmark = atlas.chart().toUser(atlas.graph().points()[entrance.nearest()]);
      double distance = Vectors.distance(points[i], landmark);
      boolean near =
          distance <= atlas.graph().reach()[entrance.nearest()] * atlas.chart().scale()
              && Vectors.norm(residuals[i]) <= residualLimit;
      located[i] =
          new Located(
              new End(positions[i], entrance),
              near ? null : String.format(Locale.ROOT, "is about %.3g from the data", distance));
    }
    return located;
  }

  /** A landmark as an end. */
  End landmark(int index) {
    double[] position = atlas.graph().points()[index];
    return new End(position, new Entrance(new int[] {index}, new double[1]));
  }
}
