package geodesic.internal.neighbours;

import static geodesic.internal.network.Floats.GROUP;
import static geodesic.internal.network.Floats.QUERIES;

import geodesic.internal.network.Floats;
import java.util.Arrays;

/**
 * A full scan for batches of queries, blocked like a matrix product and run on the vector kernel.
 * The squared distances are summed from differences, not from inner products, so they stay accurate
 * for points that lie close together.
 */
public final class PointGroups implements NeighbourSearch {
  /** So many queries stay in the processor's cache while the groups pass by. */
  private static final int QUERIES_IN_CACHE = 64;

  private final float[][] groups;
  private final int size;

  /** Takes a query's squared distances to all the points. */
  public interface RowConsumer {
    void accept(int query, float[] squares);
  }

  public PointGroups(float[][] points) {
    size = points.length;
    groups = new float[(size + GROUP - 1) / GROUP][];
    for (int i = 0; i < size; i++) {
      float[] point = points[i];
      if (i % GROUP == 0) {
        // The unused slots of the last group are infinitely far from every query.
        groups[i / GROUP] = new float[GROUP * point.length];
        Arrays.fill(groups[i / GROUP], Float.POSITIVE_INFINITY);
      }
      float[] group = groups[i / GROUP];
      for (int f = 0; f < point.length; f++) {
        group[f * GROUP + i % GROUP] = point[f];
      }
    }
  }

  @Override
  public Nearest[] nearest(float[][] queries, int count) {
    Nearest[] found = new Nearest[queries.length];
    Arrays.setAll(found, i -> new Nearest(count));
    offerTo(queries, found, 0);
    return found;
  }

  /** Offers every point to each query's list, under its index plus an offset. */
  void offerTo(float[][] queries, Nearest[] lists, int offset) {
    float[] squares = new float[QUERIES * GROUP];
    int[] below = new int[GROUP];
    for (int start = 0; start < queries.length; start += QUERIES_IN_CACHE) {
      int end = Math.min(queries.length, start + QUERIES_IN_CACHE);
      for (int group = 0; group < groups.length; group++) {
        for (int first = start; first < end; first += QUERIES) {
          Floats.squaredDistances(groups[group], queries, first, squares);
          for (int n = 0; n < Math.min(QUERIES, end - first); n++) {
            offer(squares, n * GROUP, lists[first + n], offset + group * GROUP, below);
          }
        }
      }
    }
  }

  private static void offer(float[] squares, int from, Nearest list, int firstPoint, int[] below) {
    if (!Floats.anyBelow(squares, from, list.bound())) {
      return;
    }
    // This is "if (square < bound) below[count++] = p" without a branch, which would often be
    // mispredicted. The bits of non-negative floats sort as their values do.
    int bound = Float.floatToRawIntBits(list.bound());
    int count = 0;
    for (int p = 0; p < GROUP; p++) {
      below[count] = p;
      count += (Float.floatToRawIntBits(squares[from + p]) - bound) >>> (Integer.SIZE - 1);
    }
    for (int n = 0; n < count; n++) {
      list.offer(firstPoint + below[n], squares[from + below[n]]);
    }
  }

  /**
   * Passes on each query's squared distances to all points. The array is reused for later queries.
   */
  public void forEachRow(float[][] queries, RowConsumer action) {
    float[] squares = new float[QUERIES * GROUP];
    float[][] rows = Floats.zeros(QUERIES, size);
    for (int first = 0; first < queries.length; first += QUERIES) {
      for (int group = 0; group < groups.length; group++) {
        Floats.squaredDistances(groups[group], queries, first, squares);
        int filled = Math.min(GROUP, size - group * GROUP);
        for (int n = 0; n < QUERIES; n++) {
          System.arraycopy(squares, n * GROUP, rows[n], group * GROUP, filled);
        }
      }
      for (int n = 0; n < Math.min(QUERIES, queries.length - first); n++) {
        action.accept(first + n, rows[n]);
      }
    }
  }
}
