package geodesic.internal.operators;

import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.SupportBoundary;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.LearnedProjection;
import geodesic.internal.model.ModelContents;
import geodesic.internal.neighbours.PointIndex;
import geodesic.manifold.Manifold;
import org.jspecify.annotations.Nullable;

/**
 * Tells where the data ends. Three signs are needed: the residual grows past an edge, but is faint
 * in a small hole, which the voids mark, and can vanish far away, where no landmark is.
 */
final class DataSupport {
  /** A place may lie this many sigma inside a void. */
  private static final double CUT = 0.3;

  /** In sigma: on a network the landmarks are only a last resort, and a scan of them is dear. */
  private static final double LEASH = 10;

  /** The least fall in freedom that parts the directions along a ridge from those across it. */
  private static final double GAP = 0.35;

  final ModelContents contents;
  final Normalisation normalisation;
  final Manifold manifold;
  final double sigma;

  /** At the edge of evenly dense data, the residual is 0.8 sigma long. This is a little past it. */
  final double level;

  private final LandmarkGraph graph;
  private final @Nullable PointIndex index;

  DataSupport(ModelContents contents) {
    this.contents = contents;
    normalisation = contents.normalisation();
    manifold = contents.manifold();
    sigma = manifold.resolution();
    level = Math.max(sigma, contents.calibration().rareResidual());
    graph = contents.graph();
    index = graph.points().length == 0 ? null : new PointIndex(graph.points());
  }

  /** Whether the residual is a network's, on which fine tolerances would be wasted. */
  boolean isLearned() {
    return manifold instanceof LearnedProjection;
  }

  /**
   * Whether the data's ridge is a manifold: whether a gap parts the freedoms along it from those
   * across. Without one the ridge branches and ends every few sigma, and no shot can follow it.
   */
  boolean hasRidge() {
    double[] freedoms = contents.calibration().spectrum();
    int along = contents.calibration().dimension();
    return along >= freedoms.length || freedoms[along - 1] - freedoms[along] >= GAP;
  }

  double[][] residuals(double[][] positions) {
    double[][] residuals = Vectors.zeros(positions.length, manifold.dimension());
    manifold.residuals(positions, residuals);
    return residuals;
  }

  /** The nearest landmark, or -1 if the manifold has none. */
  int landmarkNear(double[] position) {
    return index == null ? -1 : index.nearest(position);
  }

  /** Whether a user's point is near enough to the data to be the end of a geodesic. */
  boolean isNear(double[] point, int landmark, double[] residual) {
    return Vectors.norm(residual) <= 3 * sigma + 2 * contents.calibration().rareResidual()
        && (landmark < 0
            || Vectors.distance(point, normalisation.toUser(graph.points()[landmark]))
                <= graph.reach()[landmark] * normalisation.scale());
  }

  /** The nearest position that is not deep in a void. */
  double[] outOfVoids(double[] position) {
    SupportBoundary.Depth depth = graph.voids().depth(position);
    return depth.value() > CUT * sigma
        ? Vectors.plus(position, -depth.value(), depth.inward())
        : position;
  }

  /** Watches one walk for the data's edge. It forgives what the walk's start already has. */
  final class Lookout {
    private final double limit;
    private final double cut;
    private int landmark;

    /** How much further the walk can go before it could be in a void. */
    private double clearance;

    Lookout(TangentSpace start, int landmarkAtStart) {
      limit = Math.max(level, Vectors.norm(start.residual) + sigma / 4);
      double depth = graph.voids().depth(start.position).value();
      cut = CUT * sigma + Math.max(0, depth);
      clearance = cut - depth;
      landmark = landmarkAtStart;
    }

    /** Whether a residual, or a part of it, is as short as on the data. */
    boolean allows(double[] residual) {
      return Vectors.norm(residual) <= limit;
    }

    /** Whether the next step of the walk stays out of the voids and near a landmark. */
    boolean allows(double[] from, double[] to) {
      clearance -= Vectors.distance(from, to);
      if (clearance < 0) {
        if (graph.voids().depthOnChord(from, to) > cut) {
          return false;
        }
        clearance = cut - graph.voids().depth(to).value();
      }
      if (landmark >= 0 && !isWithinReach(to, isLearned() ? -LEASH * sigma : sigma)) {
        landmark = landmarkNear(to);
        return isWithinReach(to, isLearned() ? 0 : sigma);
      }
      return true;
    }

    private boolean isWithinReach(double[] position, double margin) {
      return Vectors.distance(position, graph.points()[landmark])
          <= graph.reach()[landmark] - margin;
    }
  }
}
