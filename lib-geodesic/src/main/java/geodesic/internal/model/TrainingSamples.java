package geodesic.internal.model;

import geodesic.internal.graph.LinkCosts;
import geodesic.internal.graph.NeighbourGraph;
import org.jspecify.annotations.Nullable;

/**
 * What a model keeps of its training points, from format 2 on.
 *
 * @param network null in a model that has only its graph
 * @param sigma that of the network, or the one that a network would get
 * @param isRough whether the points show no clean sheet, so that all paths start from their graph.
 *     Training decides this once, and it is the only meaning of <i>rough</i> in this library.
 * @param trust null without a network, and in format 2, whose paths keep to a narrow corridor
 * @param diffusion the costs under that metric, if the model stores them
 * @param part null if the samples stand for all the points
 */
public record TrainingSamples(
    NeighbourGraph graph,
    @Nullable AdaptiveProjection network,
    double sigma,
    boolean isRough,
    @Nullable Trust trust,
    @Nullable LinkCosts diffusion,
    @Nullable Part part) {
  /**
   * The quantile of the samples' nearest-neighbour distances that sets the reach. One in a thousand
   * is further out.
   */
  private static final double RARE = 0.999;

  /** New points lie a little further out than the samples do, by up to this factor. */
  private static final double MARGIN = 1.2;

  /** As on clean data, a point within this many sigma of a sample is always on the data. */
  private static final double SIGMAS = 3;

  /**
   * Marks the samples as a uniform random subset of the training points.
   *
   * @param keys for each sample, the hash of its coordinates under the seed
   */
  public record Part(long[] keys, long seed) {}

  /** Samples that stand for all the points, with no stored costs. */
  public TrainingSamples(
      NeighbourGraph graph, AdaptiveProjection network, boolean isRough, @Nullable Trust trust) {
    this(graph, network, network.widest().sigma(), isRough, trust, null, null);
  }

  /** These samples with a network. */
  public TrainingSamples with(AdaptiveProjection projection, Trust itsTrust) {
    return new TrainingSamples(
        graph, projection, projection.widest().sigma(), isRough, itsTrust, diffusion, part);
  }

  /**
   * The network.
   *
   * @throws geodesic.BadInputException if the model has only its graph
   */
  public AdaptiveProjection projection() {
    if (network == null) {
      throw Untrained.refusal();
    }
    return network;
  }

  /**
   * How far in normalised coordinates a point may lie from its nearest sample, even where those are
   * dense.
   */
  public double reach() {
    return Math.max(MARGIN * graph.adjacency().gap(RARE), SIGMAS * sigma);
  }
}
