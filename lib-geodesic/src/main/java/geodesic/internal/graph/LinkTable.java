package geodesic.internal.graph;

import geodesic.internal.linalg.Scalars;
import java.util.stream.IntStream;

/**
 * A graph of nearest neighbours with the distances that a walk on it needs, and no coordinates.
 *
 * @param lengths of the links, in normalised coordinates
 * @param spacings each point's distance to the furthest of its nearest neighbours, or else {@link
 *     #COPY}
 */
public record LinkTable(Graph graph, float[] lengths, float[] spacings) {
  /** Marks a near-copy in place of its spacing. It is linked only within its group. */
  public static final float COPY = -1;

  static LinkTable of(Graph.Source links, float[] spacings) {
    Graph.WithLengths built = Graph.of(spacings.length, links);
    return new LinkTable(built.graph(), built.lengths(), spacings);
  }

  /** The number of points. */
  public int size() {
    return spacings.length;
  }

  boolean isCopy(int point) {
    return spacings[point] == COPY;
  }

  /** A quantile of the spacings. Near-copies do not count. */
  public float spacingQuantile(double share) {
    return (float)
        Scalars.quantile(
            IntStream.range(0, size())
                .filter(i -> !isCopy(i))
                .mapToDouble(i -> spacings[i])
                .toArray(),
            share);
  }
}
