package geodesic.internal.solve;

import geodesic.internal.graph.LandmarkRouter;
import geodesic.internal.graph.LandmarkRouter.Entrance;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.neighbours.PointCache;
import geodesic.internal.path.LandmarkEndpoint;
import geodesic.internal.solve.pipeline.End;
import geodesic.internal.solve.pipeline.Locator;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Locates users' points among the landmarks, and tells those that are far from the data. */
final class LandmarkLocator implements Locator<LandmarkLocator.Located> {

  /**
   * Ends recur in most tables of pairs, so they are cached. The cache holds up to this many
   * numbers.
   */
  private static final int KEPT_NUMBERS = 1 << 20;

  /** About the memory that an entry of the cache takes beside its coordinates, in numbers. */
  private static final int ENTRY_NUMBERS = 16;

  private final ModelContents contents;
  private final LandmarkRouter router;
  private final PointCache<Located> known;

  /** A point's place, with the reason if it is too far from the data to be an end. */
  record Located(LandmarkEndpoint end, int piece, @Nullable String fault) implements End {}

  LandmarkLocator(ModelContents contents, LandmarkRouter router) {
    this.contents = contents;
    this.router = router;
    known =
        new PointCache<>(
            1 + KEPT_NUMBERS / (ENTRY_NUMBERS + contents.normalisation().origin().length));
  }

  @Override
  public Located[] locate(double[][] points) {
    return known.fill(points, new Located[points.length], this::search);
  }

  private Located[] search(double[][] points) {
    double[][] positions = new double[points.length][];
    for (int i = 0; i < points.length; i++) {
      positions[i] = contents.normalisation().normalise(points[i]);
      if (!(Vectors.norm(positions[i]) < Normalisation.HORIZON)) {
        positions[i] = new double[positions[i].length];
      }
    }
    double[][] residuals = Vectors.zeros(points.length, contents.manifold().dimension());
    contents.manifold().residuals(positions, residuals);

    double residualLimit =
        contents.calibration().greatestResidual(contents.manifold().resolution());
    Located[] located = new Located[points.length];
    for (int i = 0; i < points.length; i++) {
      Entrance entrance = router.enter(positions[i]);
      // Measured in the user's space, to count the axes that the normalisation dropped.
      double[] landmark =
          contents.normalisation().toUser(contents.graph().points()[entrance.nearest()]);
      double distance = Vectors.distance(points[i], landmark);
      boolean near =
          distance
                  <= contents.graph().reach()[entrance.nearest()] * contents.normalisation().scale()
              && Vectors.norm(residuals[i]) <= residualLimit;
      located[i] =
          new Located(
              new LandmarkEndpoint(positions[i], entrance),
              router.piece(entrance.nearest()),
              near ? null : String.format(Locale.ROOT, "is about %.3g from the data", distance));
    }
    return located;
  }
}
