package geodesic.internal.graph;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Joins the pieces of the graph of all points into a tree, by Kruskal's method. It has no
 * coordinates, so the links come from the model's graph, whose samples lie further apart and reach
 * across the gaps.
 */
final class Joins {
  /**
   * A link between samples parts the data if it is so many times the spacing at one end. It is then
   * a small cluster's, which has too few samples of its own to link to.
   */
  private static final float LONGEST_IN_SPACINGS = 3;

  private final LinkTable.Source links;
  private final DisjointSets sets;
  private final BitSet hasSample = new BitSet();
  private final List<Link> offered = new ArrayList<>();

  private record Link(int from, int to, float length, boolean isBridge) {}

  Joins(int points, LinkTable.Source links) {
    this.links = links;
    sets = new DisjointSets(points);
    links.forEach((from, to, length) -> sets.join(from, to));
  }

  /** Offers the links of the model's graph, given the vertex of each sample. */
  void offerSampleLinks(NeighbourGraph samples, int[] vertices) {
    Adjacency graph = samples.adjacency();
    BitSet isJoin = new BitSet();
    for (int n = 0; n < samples.joins().length; n++) {
      isJoin.set(graph.link(samples.joins()[n], samples.joins()[n ^ 1]));
    }
    for (int i = 0; i < vertices.length; i++) {
      hasSample.set(sets.find(vertices[i]));
      for (int link = graph.starts[i]; link < graph.starts[i + 1]; link++) {
        int j = graph.targets[link];
        float longest =
            Math.max(
                graph.usualSpacing(),
                LONGEST_IN_SPACINGS * Math.min(graph.spacing(i), graph.spacing(j)));
        boolean isClosed =
            graph.pieces()[i] == graph.pieces()[j]
                && (isJoin.get(link) || graph.lengths[link] <= longest);
        offer(new Link(vertices[i], vertices[j], graph.lengths[link], !isClosed));
      }
    }
  }

  /** Offers, for each piece that has no sample, the shortest of some links to one. */
  void offerAnchors(LinkTable.Source anchors, float usualSpacing) {
    Map<Integer, Link> shortest = new TreeMap<>();
    anchors.forEach(
        (from, to, length) -> {
          int piece = sets.find(from);
          if (!hasSample.get(piece) && piece != sets.find(to)) {
            shortest.merge(
                piece,
                new Link(from, to, length, length > LONGEST_IN_SPACINGS * usualSpacing),
                (one, other) -> other.length < one.length ? other : one);
          }
        });
    shortest.values().forEach(this::offer);
  }

  void offerBridge(int from, int to, float length) {
    offer(new Link(from, to, length, true));
  }

  private void offer(Link link) {
    if (sets.find(link.from) != sets.find(link.to)) {
      offered.add(link);
    }
  }

  /** All links, with the shortest of those offered that join the pieces or bridge their gaps. */
  PointLinks finish(long[] keys, float[] spacings) {
    offered.sort(Comparator.comparingDouble(Link::length));
    List<Link> taken = new ArrayList<>();
    take(false, taken);
    int[] pieces = IntStream.range(0, keys.length).map(sets::find).toArray();
    take(true, taken);
    LinkTable.Source all =
        action -> {
          links.forEach(action);
          taken.forEach(link -> action.accept(link.from, link.to, link.length));
        };
    return new PointLinks(keys, LinkTable.of(all, spacings), pieces);
  }

  private void take(boolean bridges, List<Link> taken) {
    for (Link link : offered) {
      if (link.isBridge == bridges && sets.join(link.from, link.to)) {
        taken.add(link);
      }
    }
  }
}
