package geodesic.internal.neighbours;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * A k-d tree that lists points in order of their distance from a query, for as long as the caller
 * asks. Safe for many threads.
 *
 * <p>It is no {@link NeighbourSearch}, because its callers do not know in advance how many
 * neighbours they need, and compare users' points exactly in doubles.
 */
public final class NeighbourTree {
  /** A box of so few points is cheaper to scan than to divide. */
  private static final int LEAF = 16;

  private final double[][] points;
  private final int[] order;
  private final Box root;

  /**
   * The bounding box of the points in a range of the order. A box that is no leaf has two halves.
   */
  private record Box(int from, int to, double[] low, double[] high, List<Box> halves) {
    double squaredDistance(double[] point) {
      double sum = 0;
      for (int f = 0; f < low.length; f++) {
        double outside = Math.max(0, Math.max(low[f] - point[f], point[f] - high[f]));
        sum += outside * outside;
      }
      return sum;
    }
  }

  /**
   * A box, or else a point. Among equal distances boxes come first, so that tied points come in a
   * fixed order.
   */
  private record QueueEntry(double squaredDistance, @Nullable Box box, int point)
      implements Comparable<QueueEntry> {
    @Override
    public int compareTo(QueueEntry other) {
      int order = Double.compare(squaredDistance, other.squaredDistance);
      return order != 0 ? order : Integer.compare(point, other.point);
    }
  }

  /** A tree over the points with the given indices, which must be finite. */
  public NeighbourTree(double[][] points, int[] members) {
    this.points = points;
    order = members.clone();
    root = box(0, order.length);
  }

  private Box box(int from, int to) {
    double[] low = from == to ? new double[0] : points[order[from]].clone();
    double[] high = low.clone();
    for (int at = from; at < to; at++) {
      for (int f = 0; f < low.length; f++) {
        low[f] = Math.min(low[f], points[order[at]][f]);
        high[f] = Math.max(high[f], points[order[at]][f]);
      }
    }
    if (to - from <= LEAF) {
      return new Box(from, to, low, high, List.of());
    }
    int widest = 0;
    for (int f = 1; f < low.length; f++) {
      widest = high[f] - low[f] > high[widest] - low[widest] ? f : widest;
    }
    // Each offset is packed above its point's index. The bits of non-negative floats sort as their
    // values do.
    long[] keys = new long[to - from];
    for (int at = from; at < to; at++) {
      float offset = (float) (points[order[at]][widest] - low[widest]);
      keys[at - from] = (long) Float.floatToRawIntBits(offset) << 32 | order[at];
    }
    Arrays.sort(keys);
    for (int at = from; at < to; at++) {
      order[at] = (int) keys[at - from];
    }
    int middle = (from + to) >>> 1;
    return new Box(from, to, low, high, List.of(box(from, middle), box(middle, to)));
  }

  /** The indices of all members, leaf by leaf, so that a short run of them lies close together. */
  public int[] order() {
    return order.clone();
  }

  /** The indices of all members, nearest to a finite point first. */
  public PrimitiveIterator.OfInt around(double[] point) {
    PriorityQueue<QueueEntry> queue = new PriorityQueue<>(List.of(new QueueEntry(0, root, -1)));
    return new PrimitiveIterator.OfInt() {
      private int left = order.length;

      @Override
      public boolean hasNext() {
        return left > 0;
      }

      @Override
      public int nextInt() {
        QueueEntry next = queue.remove();
        while (next.box != null) {
          open(next.box, point, queue);
          next = queue.remove();
        }
        left--;
        return next.point;
      }
    };
  }

  private void open(Box box, double[] point, PriorityQueue<QueueEntry> queue) {
    for (Box half : box.halves) {
      queue.add(new QueueEntry(half.squaredDistance(point), half, -1));
    }
    if (box.halves.isEmpty()) {
      for (int at = box.from; at < box.to; at++) {
        double square = Vectors.squaredDistance(point, points[order[at]]);
        queue.add(new QueueEntry(square, null, order[at]));
      }
    }
  }
}
