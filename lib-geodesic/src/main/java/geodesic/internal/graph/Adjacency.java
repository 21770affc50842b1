package geodesic.internal.graph;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A {@link NeighbourGraph}'s links, and what they show of the samples. */
public final class Adjacency {
  final LinkTable table;
  final int[] starts;
  final int[] targets;
  final float[] lengths;
  private final float[] spacings;
  private final float[] closeSpacings;
  private final float[] gaps;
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
    LinkTable.Source links =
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
    starts = table.starts();
    targets = table.targets();
    lengths = table.lengths();
    usualSpacing = table.spacingQuantile(0.5);
  }

  private static float[] ofRank(float[] ranked, int rank) {
    float[] found = new float[ranked.length / NEIGHBOURS];
    for (int i = 0; i < found.length; i++) {
      found[i] = ranked[i * NEIGHBOURS + rank];
    }
    return found;
  }

  /** The number of samples. */
  public int size() {
    return starts.length - 1;
  }

  /** The place of the link from one sample to another; negative if there is none. */
  int link(int from, int to) {
    return table.link(from, to);
  }

  /** The samples that one is linked to. */
  public int[] linkedTo(int sample) {
    return Arrays.copyOfRange(targets, starts[sample], starts[sample + 1]);
  }

  /** The distance from a sample to its last neighbour. */
  public float spacing(int sample) {
    return spacings[sample];
  }

  /** The distance from a sample to its second neighbour: on a strand, one step either way. */
  public float closeSpacing(int sample) {
    return closeSpacings[sample];
  }

  /** The median {@link #spacing}. */
  public float usualSpacing() {
    return usualSpacing;
  }

  /** The distance from its nearest neighbour that this share of the samples stays within. */
  public double gap(double share) {
    return Scalars.quantile(Floats.widened(gaps), share);
  }

  /** For each sample, the place of one sample that stands for its piece of the data. */
  public int[] pieces() {
    return pieces;
  }

  /**
   * The sample that lies best between two, or -1. By Gabriel's rule it must be inside the ball that
   * has the two as its diameter.
   */
  public int between(int from, int to, float length) {
    int best = -1;
    float least = length * length;
    for (int a = starts[from], b = starts[to]; a < starts[from + 1] && b < starts[to + 1]; ) {
      int order = Integer.compare(targets[a], targets[b]);
      float squares = lengths[a] * lengths[a] + lengths[b] * lengths[b];
      if (order == 0 && squares < least && Math.min(lengths[a], lengths[b]) > 0) {
        least = squares;
        best = targets[a];
      }
      a += order <= 0 ? 1 : 0;
      b += order >= 0 ? 1 : 0;
    }
    return best;
  }
}
