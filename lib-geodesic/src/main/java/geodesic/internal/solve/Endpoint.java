package geodesic.internal.solve;

import geodesic.internal.solve.pipeline.End;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A user's point, and the links by which it enters the neighbour graph.
 *
 * @param position in normalised coordinates
 * @param samples the samples that it is linked to, nearest first; only itself, if it is one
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
    implements End, Serializable {
  /**
   * The same with another position. An end is sent between JVMs without one, since that can be
   * computed from its point.
   */
  public Endpoint at(float[] other) {
    return new Endpoint(other, samples, weights, spacing, piece, fault);
  }

  /** Whether it is one of the graph's own samples. */
  public boolean isSample() {
    return spacing == 0;
  }
}
