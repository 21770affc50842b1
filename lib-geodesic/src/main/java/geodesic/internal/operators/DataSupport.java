package geodesic.internal.operators;

import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.SupportBoundary;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.LearnedProjection;
import geodesic.internal.model.ModelContents;
import geodesic.internal.neighbours.PointIndex;
import geodesic.internal.path.Thresholds;
import geodesic.internal.tangent.Residuals;
import geodesic.manifold.Manifold;
import org.jspecify.annotations.Nullable;

/**
 * Tells where the data ends. That takes three tests. The residual grows past an edge. It is faint
 * in a small hole, so the empty balls are checked too. It can also vanish far from the data, so a
 * landmark must be near.
 */
final class DataSupport {

  /**
   * On a network, a shot looks for a new landmark only when it is so many sigma past the reach of
   * its last one. The residual finds an edge sooner, and a scan of the landmarks is slow.
   */
  private static final double SCAN_DISTANCE = 10;

  /** The least spectral gap between the singular values along a ridge and those across it. */
  private static final double GAP = 0.35;

  /** A shot that starts with a long residual may add so many sigma to it. */
  private static final double START_MARGIN = 0.25;

  final ModelContents contents;
  final Normalisation normalisation;
  final Manifold manifold;
  final double sigma;

  /**
   * The longest residual on the data. It is a little over the 0.8 sigma at the edge of uniformly
   * dense data.
   */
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
   * Whether the data's ridge is a manifold, which shows as a gap between the singular values along
   * it and those across. Without one, the ridge branches and ends every few sigma, and no shot can
   * follow it.
   */
  boolean hasRidge() {
    double[] singularValues = contents.calibration().spectrum();
    int along = contents.calibration().dimension();
    return along >= singularValues.length
        || singularValues[along - 1] - singularValues[along] >= GAP;
  }

  double[][] residuals(double[][] positions) {
    return Residuals.of(manifold, positions);
  }

  /** The nearest landmark, or -1 if the manifold has none. */
  int landmarkNear(double[] position) {
    return index == null ? -1 : index.nearest(position);
  }

  /** Whether a user's point is near enough to the data to be the end of a geodesic. */
  boolean isNear(double[] point, int landmark, double[] residual) {
    return Vectors.norm(residual) <= contents.calibration().greatestResidual(sigma)
        && (landmark < 0
            || Vectors.distance(point, normalisation.toUser(graph.points()[landmark]))
                <= graph.reach()[landmark] * normalisation.scale());
  }

  /** The nearest position that is not deep in an empty ball. */
  double[] outOfEmptyBalls(double[] position) {
    SupportBoundary.Depth depth = graph.emptyBalls().depth(position);
    return depth.value() > Thresholds.CUT * sigma
        ? Vectors.plus(position, -depth.value(), depth.gradient())
        : position;
  }

  /**
   * Tells when one walk crosses the data's edge. Its limits are widened by as much as the start
   * already exceeds them.
   */
  final class EdgeDetector {
    private final double limit;
    private final double cut;
    private int landmark;

    /** How much further the walk can go before it could be in an empty ball. */
    private double clearance;

    EdgeDetector(TangentSpace start, int landmarkAtStart) {
      limit = Math.max(level, Vectors.norm(start.residual) + START_MARGIN * sigma);
      double depth = graph.emptyBalls().depth(start.position).value();
      cut = Thresholds.CUT * sigma + Math.max(0, depth);
      clearance = cut - depth;
      landmark = landmarkAtStart;
    }

    /** Whether a residual, or a part of it, is as short as on the data. */
    boolean allows(double[] residual) {
      return Vectors.norm(residual) <= limit;
    }

    /** Whether the next step of the walk stays out of the empty balls and near a landmark. */
    boolean allows(double[] from, double[] to) {
      clearance -= Vectors.distance(from, to);
      if (clearance < 0) {
        if (graph.emptyBalls().depthOnChord(from, to) > cut) {
          return false;
        }
        clearance = cut - graph.emptyBalls().depth(to).value();
      }
      if (landmark >= 0 && !isWithinReach(to, isLearned() ? -SCAN_DISTANCE * sigma : sigma)) {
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
