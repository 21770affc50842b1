package geodesic.internal.model;

import geodesic.internal.graph.EmptyBalls;
import geodesic.internal.graph.LandmarkGraph;
import geodesic.internal.graph.LandmarkGraphBuilder;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Scaling;
import geodesic.manifold.Manifold;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the solvers know of a manifold. All but the normalisation is in normalised
 * coordinates.
 *
 * @param segments the number of segments that paths on this manifold need
 * @param samples null unless the manifold was learned, in format 2 or later
 * @param scaling what is applied to a user's point before anything else. The other parts do not
 *     know of it, and what they call a user's point is a scaled one.
 */
public record ModelContents(
    Normalisation normalisation,
    Manifold manifold,
    Calibration calibration,
    LandmarkGraph graph,
    int segments,
    @Nullable TrainingSamples samples,
    Scaling scaling) {
  /**
   * The fewest segments that a path is solved with. With fewer, its chords would cut the manifold's
   * bends.
   */
  public static final int FEWEST_SEGMENTS = 16;

  /** Contents without samples. */
  public ModelContents(
      Normalisation normalisation,
      Manifold manifold,
      Calibration calibration,
      LandmarkGraph graph,
      int segments) {
    this(normalisation, manifold, calibration, graph, segments, null, Scaling.NONE);
  }

  /**
   * Calibrates a manifold and builds its landmark graph, from samples in random order and in
   * normalised coordinates.
   */
  public static ModelContents survey(
      Normalisation normalisation, Manifold manifold, double[][] samples) {
    if (manifold instanceof LearnedProjection learned && learned.isPartial()) {
      return LeadingSurvey.of(normalisation, learned, samples);
    }
    Calibration calibration = Calibration.measure(manifold, samples);
    LandmarkGraph graph =
        new LandmarkGraphBuilder(manifold, calibration.ridgeRank(), calibration.usualResidual())
            .build(samples, calibration.isThinSurface());
    return new ModelContents(normalisation, manifold, calibration, graph, FEWEST_SEGMENTS);
  }

  /** The contents of a model that has only its graph. It has no landmarks either. */
  public static ModelContents ofGraph(Normalisation normalisation, TrainingSamples samples) {
    int size = normalisation.dimension();
    return new ModelContents(
        normalisation,
        new Untrained(size, samples.sigma()),
        new Calibration(size, new double[0], 0, 0, 0, 0, 0, 0, 0),
        new LandmarkGraph(new double[0][], new double[0], 0, List.of(), List.of(), EmptyBalls.NONE),
        FEWEST_SEGMENTS,
        samples,
        Scaling.NONE);
  }

  /** Whether it has a network or another manifold, and not only a graph. */
  public boolean hasNetwork() {
    return !(manifold instanceof Untrained);
  }

  /** Refuses a model that has only its graph, and says how to add the network. */
  public void requireNetwork() {
    if (!hasNetwork()) {
      throw Untrained.refusal();
    }
  }

  /** These contents with another default number of segments. */
  public ModelContents withSegments(int count) {
    return new ModelContents(normalisation, manifold, calibration, graph, count, samples, scaling);
  }

  /** These contents with the points that it was learned from. */
  public ModelContents withSamples(TrainingSamples known) {
    return new ModelContents(normalisation, manifold, calibration, graph, segments, known, scaling);
  }

  /** These contents for points that are scaled first. */
  public ModelContents withScaling(Scaling first) {
    return new ModelContents(normalisation, manifold, calibration, graph, segments, samples, first);
  }

  /** Whether it has samples, and they are {@linkplain TrainingSamples#isRough rough}. */
  public boolean hasRoughSamples() {
    return samples != null && samples.isRough();
  }
}
