package geodesic.internal.neighbours;

import static geodesic.internal.network.Floats.GROUP;

import geodesic.internal.network.Floats;
import java.io.Serializable;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * An inverted file for nearest neighbours: the points lie in k-means cells, which a search scans
 * from the nearest centre outwards. The triangle inequality skips what cannot be near, so a search
 * is exact unless it has to compare more than {@link #MOST_COMPARED} points. Safe for many threads.
 */
public final class InvertedIndex implements NeighbourSearch, Serializable {
  /** A search scans no further cell after so many comparisons. This bounds its time. */
  public static final int MOST_COMPARED = 16_384;

  private static final long serialVersionUID = 1L;

  /**
   * The coordinates are in order of falling variance, so a partial distance over so many rules out
   * most far points.
   */
  private static final int LEADING = 64;

  /**
   * So many coordinates are compared for a whole cell at once, with one SIMD lane for each point.
   */
  private static final int IN_COLUMNS = 32;

  /**
   * So many nearest cells are scanned before the rest, since they hold most neighbours and tighten
   * the bound.
   */
  private static final int FIRST_CELLS = 4;

  /**
   * Widens the bounds a little, so that rounding cannot rule out a point that is slightly nearer.
   */
  private static final float SLACK = 1.0001f;

  private final float[][] points;
  private final int[] cellEnds;
  private final int largestCell;
  private final float[][] centres;

  private final float[] radii;

  /**
   * For each cell, its points' first coordinates as {@link Floats#squaredDistances} takes them.
   * They are laid out when first scanned.
   */
  private final AtomicReferenceArray<float[]> columns;

  /**
   * Indexes points that are sorted by cell.
   *
   * @param cellEnds for each cell, the index after its last point
   */
  public InvertedIndex(float[][] points, int[] cellEnds) {
    this.points = points;
    this.cellEnds = cellEnds;
    centres = Floats.zeros(cellEnds.length, points[0].length);

    radii = new float[cellEnds.length];
    columns = new AtomicReferenceArray<>(cellEnds.length);
    largestCell = IntStream.range(0, cellEnds.length).map(this::size).max().orElse(0);
    for (int cell = 0; cell < cellEnds.length; cell++) {
      float share = 1f / size(cell);
      for (int i = start(cell); i < cellEnds[cell]; i++) {
        Floats.combine(centres[cell], 1, centres[cell], share, points[i]);
      }
      for (int i = start(cell); i < cellEnds[cell]; i++) {
        radii[cell] = Math.max(radii[cell], Floats.distance(points[i], centres[cell]));
      }
    }
  }

  /** Indexes points that are given in random order. The index sorts them by cell. */
  public static InvertedIndex of(float[][] points) {
    return of(points, new int[points.length]);
  }

  /** The same, and writes for each of the index's points its index among the given ones. */
  public static InvertedIndex of(float[][] points, int[] origins) {
    int[] cells =
        KMeans.assign(points, KMeans.centres(points, (int) Math.ceil(Math.sqrt(points.length))));
    // Each cell is packed above its point's index, so that one sort of longs groups the points.
    long[] order = new long[points.length];
    Arrays.setAll(order, i -> (long) cells[i] << 32 | i);
    Arrays.sort(order);
    Arrays.setAll(origins, i -> (int) order[i]);
    float[][] sorted = new float[points.length][];
    // The rows are copied, so that a cell's points lie together in memory too.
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

  /** For each cell, the index after its last point. Not a copy. */
  public int[] cellEnds() {
    return cellEnds;
  }

  private int start(int cell) {
    return cell == 0 ? 0 : cellEnds[cell - 1];
  }

  @Override
  public Nearest[] nearest(float[][] queries, int count) {
    return nearest(queries, count, -1);
  }

  /**
   * The nearest points of each finite query. A batch is faster than single queries, since a cell is
   * scanned for all of them while it is in the processor's cache.
   *
   * @param closeEnough a search ends early once it has found a point within this distance
   */
  public Nearest[] nearest(float[][] queries, int count, float closeEnough) {
    float[] partial = new float[largestCell + GROUP];
    Search[] searches = new Search[queries.length];
    Arrays.setAll(searches, i -> new Search(queries[i], count, closeEnough, partial));
    scanCells(searches, 0, FIRST_CELLS);
    scanCells(searches, FIRST_CELLS, Integer.MAX_VALUE);
    return Arrays.stream(searches).map(search -> search.nearest).toArray(Nearest[]::new);
  }

  /** Lets each search scan its cells from one rank up to another, in the order of the cells. */
  private static void scanCells(Search[] searches, int from, int to) {
    LongStream.Builder visits = LongStream.builder();
    for (int i = 0; i < searches.length; i++) {
      for (int rank = from; rank < Math.min(to, searches[i].cells.length); rank++) {
        visits.accept((long) searches[i].cells[rank] << 32 | i);
      }
    }
    for (long visit : visits.build().sorted().toArray()) {
      searches[(int) visit].visit((int) (visit >>> 32));
    }
  }

  /** The search for one query. Its constructor scans the cell with the nearest centre. */
  private final class Search {
    private final float[] point;
    private final float closeEnough;
    private final float[] partial;
    private final float[] toCentre = new float[centres.length];
    private final Nearest nearest;

    /** The other cells that it may scan, nearest first. */
    private final int[] cells;

    Search(float[] point, int count, float closeEnough, float[] partial) {
      this.point = point;
      this.closeEnough = closeEnough;
      this.partial = partial;
      nearest = new Nearest(count);
      int own = 0;
      for (int cell = 0; cell < centres.length; cell++) {
        toCentre[cell] = Floats.distance(point, centres[cell]);
        own = toCentre[cell] < toCentre[own] ? cell : own;
      }
      scan(own, point, nearest, partial);
      cells = others(own, Math.max(count, MOST_COMPARED) - size(own));
    }

    private int[] others(int own, int mostPoints) {
      long[] order = new long[centres.length];
      int open = 0;
      for (int cell = 0; cell < centres.length; cell++) {
        if (cell != own && mayHoldNearer(cell)) {
          // The bits of non-negative floats sort as their values do.
          order[open++] = (long) Float.floatToIntBits(toCentre[cell]) << 32 | cell;
        }
      }
      Arrays.sort(order, 0, open);
      int taken = 0;
      int left = mostPoints;
      while (taken < open && left > 0) {
        left -= size((int) order[taken]);
        taken++;
      }
      return Arrays.stream(order, 0, taken).mapToInt(entry -> (int) entry).toArray();
    }

    void visit(int cell) {
      if (mayHoldNearer(cell)) {
        scan(cell, point, nearest, partial);
      }
    }

    private boolean mayHoldNearer(int cell) {
      return nearest.distance(0) > closeEnough && toCentre[cell] - radii[cell] <= reach(nearest);
    }
  }

  private int size(int cell) {
    return cellEnds[cell] - start(cell);
  }

  private static float reach(Nearest nearest) {
    return SLACK * (float) Math.sqrt(nearest.bound());
  }

  /** Offers a cell's points to a list, except those that their first coordinates rule out. */
  private void scan(int cell, float[] point, Nearest nearest, float[] partial) {
    int first = start(cell);
    int size = size(cell);
    Floats.squaredDistances(columns(cell), Math.min(IN_COLUMNS, point.length), point, partial);
    float bound = SLACK * nearest.bound();
    for (int n = 0; n < size; n++) {
      if (partial[n] <= bound) {
        nearest.offer(first + n, square(point, points[first + n], nearest.bound()));
        bound = SLACK * nearest.bound();
      }
    }
  }

  /** The squared distance, or else a partial sum that already reaches the bound. */
  private static float square(float[] a, float[] b, float bound) {
    int leading = Math.min(LEADING, a.length);
    float square = Floats.squaredDistance(a, b, 0, leading);
    return square < bound && leading < a.length
        ? square + Floats.squaredDistance(a, b, leading, a.length)
        : square;
  }

  private float[] columns(int cell) {
    float[] known = columns.get(cell);
    if (known == null) {
      int size = size(cell);
      int kept = Math.min(IN_COLUMNS, points[0].length);
      known = new float[(size + GROUP - 1) / GROUP * GROUP * kept];
      for (int n = 0; n < size; n++) {
        for (int f = 0; f < kept; f++) {
          known[(n / GROUP * kept + f) * GROUP + n % GROUP] = points[start(cell) + n][f];
        }
      }
      columns.set(cell, known);
    }
    return known;
  }
}
