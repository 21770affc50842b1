package geodesic.internal.atlas;

import geodesic.internal.geometry.Chart;
import geodesic.internal.graph.GraphBuilder;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.manifold.Manifold;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the solvers know of a manifold. All but the chart is in the chart's coordinates.
 *
 * @param segments the number of segments that paths on this manifold need
 * @param samples null unless the manifold was learned, in format 2 or later
 */
public record Atlas(
    Chart chart,
    Manifold manifold,
    Calibration calibration,
    LandmarkGraph graph,
    int segments,
    @Nullable TrainingSamples samples) {
  /** The fewest segments that a path is solved with. */
  public static final int FEWEST_SEGMENTS = 16;

  /** An atlas without samples. */
  public Atlas(
      Chart chart, Manifold manifold, Calibration calibration, LandmarkGraph graph, int segments) {
    this(chart, manifold, calibration, graph, segments, null);
  }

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
    return new Atlas(chart, manifold, calibration, graph, count, samples);
  }

  /** This atlas with the points that it was learned from. */
  public Atlas withSamples(TrainingSamples known) {
    return new Atlas(chart, manifold, calibration, graph, segments, known);
  }

  /** Whether it has samples, and they show no clean sheet. */
  public boolean hasRoughSamples() {
    return samples != null && samples.isRough();
  }
}
