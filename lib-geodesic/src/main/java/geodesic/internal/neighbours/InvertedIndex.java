package geodesic.internal.neighbours;

import geodesic.internal.network.Floats;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An inverted file for nearest neighbours: the points lie in k-means cells, which a search scans
 * from the nearest centre outwards. The triangle inequality skips what cannot be near, so a search
 * is exact unless it has to compare more than {@link #MOST_COMPARED} points. Safe for many threads.
 */
public final class InvertedIndex implements Serializable {
  /** The comparisons after which a search takes no further cell. It bounds the time of one. */
  public static final int MOST_COMPARED = 16_384;

  private static final long serialVersionUID = 1L;

  /** The coordinates fall in variance, so these first ones rule most far points out. */
  private static final int LEADING = 64;

  /** Keeps the rounding of floats from ruling out a point that is a hair nearer. */
  private static final float SLACK = 1.0001f;

  private final float[][] points;
  private final int[] cellEnds;
  private final float[][] centres;
  private final float[] fromCentre;
  private final float[] radii;

  /**
   * Indexes points that lie cell after cell.
   *
   * @param cellEnds for each cell, the place after its last point
   */
  public InvertedIndex(float[][] points, int[] cellEnds) {
    this.points = points;
    this.cellEnds = cellEnds;
    centres = Floats.zeros(cellEnds.length, points[0].length);
    fromCentre = new float[points.length];
    radii = new float[cellEnds.length];
    for (int cell = 0; cell < cellEnds.length; cell++) {
      float share = 1f / (cellEnds[cell] - start(cell));
      for (int i = start(cell); i < cellEnds[cell]; i++) {
        Floats.combine(centres[cell], 1, centres[cell], share, points[i]);
      }
      for (int i = start(cell); i < cellEnds[cell]; i++) {
        fromCentre[i] = Floats.distance(points[i], centres[cell]);
        radii[cell] = Math.max(radii[cell], fromCentre[i]);
      }
    }
  }

  /** Indexes points in random order. The index has them in an order of its own. */
  public static InvertedIndex of(float[][] points) {
    return of(points, new int[points.length]);
  }

  /** The same, and writes where among the given points each of the index's points was. */
  public static InvertedIndex of(float[][] points, int[] origins) {
    int[] cells = KMeans.cells(points, (int) Math.ceil(Math.sqrt(points.length)));
    long[] order = new long[points.length];
    Arrays.setAll(order, i -> (long) cells[i] << 32 | i);
    Arrays.sort(order);
    Arrays.setAll(origins, i -> (int) order[i]);
    float[][] sorted = new float[points.length][];
    // Copies, so that a cell's points lie together in memory too.
    Arrays.setAll(sorted, i -> points[origins[i]].clone());
    int[] ends =
        IntStream.rangeClosed(1, order.length)
            .filter(i -> i == order.length || order[i] >>> 32 != order[i - 1] >>> 32)
            .toArray();
    return new InvertedIndex(sorted, ends);
  }

  /** The points, cell after cell. Not a copy. */
  public float[][] points() {
    return points;
  }

  /** For each cell, the place after its last point. Not a copy. */
  public int[] cellEnds() {
    return cellEnds;
  }

  private int start(int cell) {
    return cell == 0 ? 0 : cellEnds[cell - 1];
  }

  /** The points nearest to a finite one. */
  public Nearest nearest(float[] point, int count) {
    return nearest(point, count, -1);
  }

  /** The same, but the search ends early once it has a point within some distance. */
  public Nearest nearest(float[] point, int count, float closeEnough) {
    float[] toCentre = new float[centres.length];
    int own = 0;
    for (int cell = 0; cell < centres.length; cell++) {
      toCentre[cell] = Floats.distance(point, centres[cell]);
      own = toCentre[cell] < toCentre[own] ? cell : own;
    }
    Nearest nearest = new Nearest(count);
    int compared = scan(own, point, toCentre[own], nearest);
    if (nearest.distance(0) <= closeEnough) {
      return nearest;
    }
    long[] order = new long[centres.length];
    int open = 0;
    float reach = reach(nearest);
    for (int cell = 0; cell < centres.length; cell++) {
      if (cell != own && toCentre[cell] - radii[cell] <= reach) {
        // Floats that are not negative sort as their bits do.
        order[open++] = (long) Float.floatToIntBits(toCentre[cell]) << 32 | cell;
      }
    }
    Arrays.sort(order, 0, open);
    for (int n = 0; n < open && nearest.distance(0) > closeEnough; n++) {
      if (compared >= MOST_COMPARED && nearest.size() == count) {
        break;
      }
      int cell = (int) order[n];
      if (toCentre[cell] - radii[cell] <= reach(nearest)) {
        compared += scan(cell, point, toCentre[cell], nearest);
      }
    }
    return nearest;
  }

  private static float reach(Nearest nearest) {
    return SLACK * (float) Math.sqrt(nearest.bound());
  }

  /** Offers a cell's points, and returns how many it had to compare. */
  private int scan(int cell, float[] point, float toCentre, Nearest nearest) {
    int leading = Math.min(LEADING, point.length);
    float reach = reach(nearest);
    float bound = nearest.bound();
    int compared = 0;
    for (int i = start(cell); i < cellEnds[cell]; i++) {
      if (Math.abs(toCentre - fromCentre[i]) <= reach) {
        compared++;
        float square = Floats.squaredDistance(point, points[i], 0, leading);
        if (square < bound && leading < point.length) {
          square += Floats.squaredDistance(point, points[i], leading, point.length);
        }
        if (square < bound) {
          nearest.offer(i, square);
          bound = nearest.bound();
        }
      }
    }
    return compared;
  }
}
