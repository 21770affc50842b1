package geodesic.internal.graph;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Floats;
import java.util.stream.IntStream;

/** The links of a {@link NeighbourGraph}, with each sample's spacing and connected component. */
public final class Adjacency {
  final LinkTable table;
  final Graph graph;
  final float[] lengths;
  private final float[] spacings;
  private final float[] closeSpacings;
  private final float[] gaps;

  /** The connected component of each sample, without the bridges. */
  private final int[] pieces;

  private final float usualSpacing;

  Adjacency(float[][] points, int[] neighbours, int[] joins, int[] bridges) {
    DisjointSets sets = new DisjointSets(points.length);
    float[] ranked = new float[neighbours.length];
    for (int n = 0; n < neighbours.length; n++) {
      ranked[n] = Floats.distance(points[n / NEIGHBOURS], points[neighbours[n]]);
      sets.join(n / NEIGHBOURS, neighbours[n]);
    }
    for (int n = 0; n < joins.length; n += 2) {
      sets.join(joins[n], joins[n + 1]);
    }
    pieces = IntStream.range(0, points.length).map(sets::find).toArray();
    gaps = ofRank(ranked, 0);
    closeSpacings = ofRank(ranked, 1);
    spacings = ofRank(ranked, NEIGHBOURS - 1);
    Graph.Source links =
        action -> {
          for (int n = 0; n < neighbours.length; n++) {
            action.accept(n / NEIGHBOURS, neighbours[n], ranked[n]);
          }
          for (int[] ends : new int[][] {joins, bridges}) {
            for (int n = 0; n < ends.length; n += 2) {
              action.accept(
                  ends[n], ends[n + 1], Floats.distance(points[ends[n]], points[ends[n + 1]]));
            }
          }
        };
    table = LinkTable.of(links, spacings);
    graph = table.graph();
    lengths = table.lengths();
    usualSpacing = table.spacingQuantile(0.5);
  }

  /** Picks for each sample the distance to its neighbour of one rank, where 0 is the nearest. */
  private static float[] ofRank(float[] ranked, int rank) {
    float[] found = new float[ranked.length / NEIGHBOURS];
    for (int i = 0; i < found.length; i++) {
      found[i] = ranked[i * NEIGHBOURS + rank];
    }
    return found;
  }

  /** The number of samples. */
  public int size() {
    return graph.size();
  }

  /** The samples that one is linked to. */
  public int[] linkedTo(int sample) {
    return graph.neighbours(sample);
  }

  /** The distance from a sample to the furthest of its nearest neighbours. */
  public float spacing(int sample) {
    return spacings[sample];
  }

  /**
   * The distance from a sample to its second-nearest neighbour. On a curve, that is about one step.
   */
  public float closeSpacing(int sample) {
    return closeSpacings[sample];
  }

  /** The median {@link #spacing}. */
  public float usualSpacing() {
    return usualSpacing;
  }

  /** A quantile of the distances from each sample to its nearest neighbour. */
  public double gap(double share) {
    return Scalars.quantile(Floats.widened(gaps), share);
  }

  /** For each sample, the representative sample of its piece (connected component) of the data. */
  public int[] pieces() {
    return pieces;
  }

  /**
   * The common neighbour that lies most directly between two samples, or -1 if there is none. As in
   * a Gabriel graph, it must be inside the ball that has the two as its diameter.
   */
  public int between(int from, int to, float length) {
    int best = -1;
    float least = length * length;
    // Both rows are sorted, so one merging pass finds the common neighbours.
    int a = graph.start(from);
    int b = graph.start(to);
    while (a < graph.end(from) && b < graph.end(to)) {
      int order = Integer.compare(graph.target(a), graph.target(b));
      float squares = lengths[a] * lengths[a] + lengths[b] * lengths[b];
      if (order == 0 && squares < least && Math.min(lengths[a], lengths[b]) > 0) {
        least = squares;
        best = graph.target(a);
      }
      a += order <= 0 ? 1 : 0;
      b += order >= 0 ? 1 : 0;
    }
    return best;
  }
}
