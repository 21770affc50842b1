package geodesic.internal.graph;

import java.io.Serializable;

/** The part of a {@link PointGraph} that executors search. */
public record PointRoutes(Graph graph, float[] costs, int[] pieces) implements Serializable {
  /** A search, which takes 32 bytes a vertex. */
  public Dijkstra newSearch() {
    return new Dijkstra(graph, costs);
  }
}
