package geodesic.internal.atlas;

import geodesic.internal.geometry.Chart;
import geodesic.internal.graph.GraphBuilder;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.manifold.Manifold;

/**
 * Everything that the solvers know of a manifold. All but the chart is in the chart's coordinates.
 *
 * @param segments the number of segments that paths on this manifold need
 */
public record Atlas(
    Chart chart, Manifold manifold, Calibration calibration, LandmarkGraph graph, int segments) {
  /** The fewest segments that a path is solved with. */
  public static final int FEWEST_SEGMENTS = 16;

  /** Measures a manifold and maps it, from samples in random order and in the chart. */
  public static Atlas survey(Chart chart, Manifold manifold, double[][] samples) {
    Calibration calibration = Calibration.measure(manifold, samples);
    LandmarkGraph graph =
        new GraphBuilder(manifold, calibration.ridgeRank(), calibration.usualResidual())
            .build(samples, calibration.isThinSurface());
    return new Atlas(chart, manifold, calibration, graph, FEWEST_SEGMENTS);
  }

  /** This atlas with another default number of segments. */
  public Atlas withSegments(int count) {
    return new Atlas(chart, manifold, calibration, graph, count);
  }
}
