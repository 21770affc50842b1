package geodesic.internal.graph;

/**
 * The links of all distinct points, where a model holds only some. A point is a vertex, and is
 * known by a hash of its coordinates.
 *
 * @param keys each vertex's hash
 * @param pieces for each vertex, one that stands for its piece of the data. A link between two
 *     pieces is a bridge.
 */
public record PointLinks(long[] keys, LinkTable links, int[] pieces) {
  public int size() {
    return keys.length;
  }

  /** Lists each bridge once, or else each other link. */
  void forEachLink(boolean bridges, LinkTable.LinkConsumer action) {
    for (int i = 0; i < keys.length; i++) {
      for (int link = links.starts()[i]; link < links.starts()[i + 1]; link++) {
        int j = links.targets()[link];
        if (j > i && (pieces[i] != pieces[j]) == bridges) {
          action.accept(i, j, links.lengths()[link]);
        }
      }
    }
  }
}
