package geodesic.internal.solve;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A user's point, and the steps by which it enters the neighbour graph.
 *
 * @param position in normalised coordinates
 * @param samples the samples that it is linked to, nearest first; itself, if it is one
 * @param weights of those links
 * @param spacing the length in normalised coordinates of the longest link that it may have
 * @param piece of the data, as in {@link geodesic.internal.graph.Adjacency#pieces}
 * @param fault why it is too far from the data to be an end, if it is. It then has no samples.
 */
public record Endpoint(
    float[] position,
    int[] samples,
    double[] weights,
    float spacing,
    int piece,
    @Nullable String fault)
    implements Serializable {
  /**
   * The same with another position. An end is sent without one, since that follows from its point.
   */
  public Endpoint at(float[] other) {
    return new Endpoint(other, samples, weights, spacing, piece, fault);
  }

  /** Whether it is one of the graph's own samples. */
  public boolean isSample() {
    return spacing == 0;
  }

  /** What is wrong with a pair of ends; null if both are on the data. */
  public static @Nullable String faultOf(Endpoint source, Endpoint target) {
    if (source.fault != null) {
      return "the source " + source.fault;
    }
    return target.fault == null ? null : "the target " + target.fault;
  }
}
