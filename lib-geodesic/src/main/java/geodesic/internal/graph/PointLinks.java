package geodesic.internal.graph;

/**
 * The links between all distinct points, of which a model holds only a sample. Each point is a
 * vertex, and is identified by a hash of its coordinates.
 *
 * @param keys each vertex's hash
 * @param pieces for each vertex, the representative of its piece (connected component). A link
 *     between two pieces is a bridge.
 */
public record PointLinks(long[] keys, LinkTable links, int[] pieces) {
  public int size() {
    return keys.length;
  }

  /**
   * Lists each bridge once if {@code bridges} is set, and otherwise each of the other links once.
   */
  void forEachLink(boolean bridges, Graph.LinkConsumer action) {
    for (int i = 0; i < keys.length; i++) {
      for (int link = links.graph().start(i); link < links.graph().end(i); link++) {
        int j = links.graph().target(link);
        if (j > i && (pieces[i] != pieces[j]) == bridges) {
          action.accept(i, j, links.lengths()[link]);
        }
      }
    }
  }
}
