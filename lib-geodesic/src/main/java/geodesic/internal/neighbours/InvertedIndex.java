package geodesic.internal.neighbours;

import geodesic.internal.network.Floats;
import java.io.Serializable;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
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

  /**
   * So many coordinates are compared for a whole cell at once, with vector lanes across its points.
   */
  private static final int IN_COLUMNS = 32;

  /** Keeps the rounding of floats from ruling out a point that is a hair nearer. */
  private static final float SLACK = 1.0001f;

  private final float[][] points;
  private final int[] cellEnds;
  private final int largestCell;
  private final float[][] centres;
  private final float[] fromCentre;
  private final float[] radii;

  /**
   * For each cell, its points' first coordinates as [coordinate][point]. It is made when first
   * scanned.
   */
  private final AtomicReferenceArray<float[][]> columns;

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
    columns = new AtomicReferenceArray<>(cellEnds.length);
    largestCell =
        IntStream.range(0, cellEnds.length)
            .map(cell -> cellEnds[cell] - start(cell))
            .max()
            .orElse(0);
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
    float[] partial = new float[point.length > IN_COLUMNS ? largestCell : 0];
    int compared = scan(own, point, toCentre[own], nearest, partial);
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
        compared += scan(cell, point, toCentre[cell], nearest, partial);
      }
    }
    return nearest;
  }

  private static float reach(Nearest nearest) {
    return SLACK * (float) Math.sqrt(nearest.bound());
  }

  /** Offers a cell's points, and returns how many it had to compare. */
  private int scan(int cell, float[] point, float toCentre, Nearest nearest, float[] partial) {
    int first = start(cell);
    int size = cellEnds[cell] - first;
    boolean hasPartial = partial.length > 0;
    if (hasPartial) {
      partialSquares(columns(cell), point, size, partial);
    }
    float reach = reach(nearest);
    int compared = 0;
    for (int i = first; i < first + size; i++) {
      compared += Math.abs(toCentre - fromCentre[i]) <= reach ? 1 : 0;
    }
    float bound = nearest.bound();
    for (int n = 0; n < size; n++) {
      if ((!hasPartial || partial[n] <= SLACK * bound)
          && Math.abs(toCentre - fromCentre[first + n]) <= reach) {
        nearest.offer(first + n, square(point, points[first + n], bound));
        bound = nearest.bound();
      }
    }
    return compared;
  }

  /** The squared distance, or else a part of it that reaches a bound. */
  private static float square(float[] a, float[] b, float bound) {
    int leading = Math.min(LEADING, a.length);
    float square = Floats.squaredDistance(a, b, 0, leading);
    return square < bound && leading < a.length
        ? square + Floats.squaredDistance(a, b, leading, a.length)
        : square;
  }

  private static void partialSquares(float[][] columns, float[] point, int size, float[] sums) {
    Arrays.fill(sums, 0, size, 0);
    for (int f = 0; f < IN_COLUMNS; f += 2) {
      addSquares(columns[f], point[f], columns[f + 1], point[f + 1], sums);
    }
  }

  /** All arrays have one index, so the JIT turns this loop into vector instructions. */
  private static void addSquares(float[] first, float x, float[] second, float y, float[] sums) {
    for (int n = 0; n < first.length; n++) {
      float dx = first[n] - x;
      float dy = second[n] - y;
      sums[n] += dx * dx + dy * dy;
    }
  }

  private float[][] columns(int cell) {
    float[][] known = columns.get(cell);
    if (known == null) {
      known = Floats.zeros(IN_COLUMNS, cellEnds[cell] - start(cell));
      for (int i = start(cell); i < cellEnds[cell]; i++) {
        for (int f = 0; f < IN_COLUMNS; f++) {
          known[f][i - start(cell)] = points[i][f];
        }
      }
      columns.set(cell, known);
    }
    return known;
  }
}
