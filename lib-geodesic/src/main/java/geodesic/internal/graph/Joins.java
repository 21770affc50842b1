package geodesic.internal.graph;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Joins the pieces (connected components) of the graph of all points into a tree, by Kruskal's
 * algorithm. That graph has no coordinates, so the candidate links come from the model's graph,
 * whose samples lie further apart and reach across the gaps.
 */
final class Joins {
  /**
   * A link between samples is a bridge if it is so many times the spacing at one of its ends. Such
   * a link belongs to a small cluster that has too few samples of its own to link to.
   */
  private static final float LONGEST_IN_SPACINGS = 3;

  private final Graph.Source links;
  private final DisjointSets sets;
  private final BitSet hasSample = new BitSet();
  private final List<Link> offered = new ArrayList<>();

  private record Link(int from, int to, float length, boolean isBridge) {}

  Joins(int points, Graph.Source links) {
    this.links = links;
    sets = new DisjointSets(points);
    links.forEach((from, to, length) -> sets.join(from, to));
  }

  /** Offers the links of the model's graph, given the vertex of each sample. */
  void offerSampleLinks(NeighbourGraph samples, int[] vertices) {
    Adjacency sampled = samples.adjacency();
    Graph graph = sampled.graph;
    BitSet isJoin = new BitSet();
    graph.bothWays(samples.joins()).forEach(isJoin::set);
    for (int i = 0; i < vertices.length; i++) {
      hasSample.set(sets.find(vertices[i]));
      for (int link = graph.start(i); link < graph.end(i); link++) {
        int j = graph.target(link);
        float longest =
            Math.max(
                sampled.usualSpacing(),
                LONGEST_IN_SPACINGS * Math.min(sampled.spacing(i), sampled.spacing(j)));
        boolean isClosed =
            sampled.pieces()[i] == sampled.pieces()[j]
                && (isJoin.get(link) || sampled.lengths[link] <= longest);
        offer(new Link(vertices[i], vertices[j], sampled.lengths[link], !isClosed));
      }
    }
  }

  /**
   * Offers, for each piece that holds no sample, the shortest link from one of its points to that
   * point's anchor.
   */
  void offerAnchors(Graph.Source anchors, float usualSpacing) {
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

  /**
   * Returns the graph's links, together with the shortest offered ones that connect it. Ordinary
   * links are taken before bridges.
   */
  PointLinks finish(long[] keys, float[] spacings) {
    offered.sort(Comparator.comparingDouble(Link::length));
    List<Link> taken = new ArrayList<>();
    take(false, taken);
    int[] pieces = IntStream.range(0, keys.length).map(sets::find).toArray();
    take(true, taken);
    Graph.Source all =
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
