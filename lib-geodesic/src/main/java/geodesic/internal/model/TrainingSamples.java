package geodesic.internal.model;

import geodesic.internal.graph.NeighbourGraph;
import org.jspecify.annotations.Nullable;

/**
 * What a model keeps of its training points, from format 2 on.
 *
 * @param isRough whether the points show no clean sheet, so that all paths start from their graph
 * @param trust null in format 2, whose paths keep to a narrow corridor
 */
public record TrainingSamples(
    NeighbourGraph graph, AdaptiveProjection projection, boolean isRough, @Nullable Trust trust) {
  /** Of the samples themselves, one in a thousand is further from its nearest than this share. */
  private static final double RARE = 0.999;

  /** New points lie a little further out than the samples do, by up to this factor. */
  private static final double MARGIN = 1.2;

  /** As on clean data, a point this many sigma from the samples still counts as one of them. */
  private static final double SIGMAS = 3;

  /**
   * How far in normalised coordinates a point may lie from its nearest sample, even where those are
   * dense.
   */
  public double reach() {
    return Math.max(MARGIN * graph.adjacency().gap(RARE), SIGMAS * projection.widest().sigma());
  }
}
