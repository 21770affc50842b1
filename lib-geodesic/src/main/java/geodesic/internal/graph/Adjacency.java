package geodesic.internal.graph;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A {@link NeighbourGraph}'s links in compressed rows: each link stands once for each of its ends,
 * and a sample's links rise by their other end.
 */
public final class Adjacency {
  final int[] starts;
  final int[] targets;
  final float[] lengths;
  private final float[] spacings;
  private final float[] closeSpacings;
  private final float[] gaps;
  private final int[] pieces;
  private final float usualSpacing;

  Adjacency(float[][] points, int[] neighbours, int[] joins, int[] bridges) {
    int count = points.length;
    DisjointSets sets = new DisjointSets(count);
    LongStream.Builder links = LongStream.builder();
    for (int n = 0; n < neighbours.length; n++) {
      addBothWays(links, n / NEIGHBOURS, neighbours[n]);
      sets.join(n / NEIGHBOURS, neighbours[n]);
    }
    for (int n = 0; n < joins.length; n += 2) {
      addBothWays(links, joins[n], joins[n + 1]);
      sets.join(joins[n], joins[n + 1]);
    }
    for (int n = 0; n < bridges.length; n += 2) {
      addBothWays(links, bridges[n], bridges[n + 1]);
    }
    long[] all = links.build().toArray();
    Arrays.sort(all);
    long[] distinct =
        IntStream.range(0, all.length)
            .filter(n -> n == 0 || all[n] != all[n - 1])
            .mapToLong(n -> all[n])
            .toArray();
    starts = new int[count + 1];
    targets = new int[distinct.length];
    lengths = new float[distinct.length];
    for (int n = 0; n < distinct.length; n++) {
      int from = (int) (distinct[n] >>> 32);
      starts[from + 1] = n + 1;
      targets[n] = (int) distinct[n];
      lengths[n] = Floats.distance(points[from], points[targets[n]]);
    }
    pieces = IntStream.range(0, count).map(sets::find).toArray();
    gaps = lengthsOfRank(neighbours, 0);
    closeSpacings = lengthsOfRank(neighbours, 1);
    spacings = lengthsOfRank(neighbours, NEIGHBOURS - 1);
    usualSpacing = (float) Scalars.quantile(Floats.widened(spacings), 0.5);
  }

  private static void addBothWays(LongStream.Builder links, int a, int b) {
    links.add((long) a << 32 | b).accept((long) b << 32 | a);
  }

  private float[] lengthsOfRank(int[] neighbours, int rank) {
    float[] found = new float[size()];
    for (int i = 0; i < found.length; i++) {
      found[i] = lengths[link(i, neighbours[i * NEIGHBOURS + rank])];
    }
    return found;
  }

  /** The number of samples. */
  public int size() {
    return starts.length - 1;
  }

  /** The place of the link from one sample to another; negative if there is none. */
  int link(int from, int to) {
    return Arrays.binarySearch(targets, starts[from], starts[from + 1], to);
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
