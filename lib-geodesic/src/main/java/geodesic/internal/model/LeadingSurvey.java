package geodesic.internal.model;

import geodesic.internal.graph.EmptyBalls;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * Builds the landmarks of a projection whose network sees only the leading axes. The manifold lies
 * within those, so the work is done there, at a small fraction of the cost. Only the bounds on how
 * far a point may lie from it take the other axes into account.
 */
final class LeadingSurvey {
  /**
   * New points lie further outside the leading axes than the samples that the axes were fitted to,
   * by up to this factor.
   */
  private static final double MARGIN = 1.5;

  private LeadingSurvey() {}

  static ModelContents of(
      Normalisation normalisation, LearnedProjection projection, double[][] samples) {
    LearnedProjection leading = projection.leading();
    int dimension = projection.dimension();
    ModelContents within =
        ModelContents.survey(normalisation, leading, Vectors.resized(samples, leading.dimension()));
    double outside =
        Arrays.stream(samples)
            .mapToDouble(p -> Vectors.norm(Arrays.copyOfRange(p, leading.dimension(), dimension)))
            .max()
            .orElseThrow();
    LandmarkGraph graph = within.graph();
    return new ModelContents(
        normalisation,
        projection,
        within.calibration().withResidualsOf(projection, samples),
        new LandmarkGraph(
            Vectors.resized(graph.points(), dimension),
            Arrays.stream(graph.reach()).map(r -> Math.hypot(r, MARGIN * outside)).toArray(),
            graph.spacing(),
            graph.edges(),
            graph.bridges(),
            new EmptyBalls(
                Vectors.resized(graph.emptyBalls().centres(), dimension),
                graph.emptyBalls().radii())),
        within.segments());
  }
}
