package geodesic.internal.neighbours;

import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The points of some {@link VoronoiCells}, searched by many queries at once. The caller says which
 * cells each query probes, so a shard can hold only some of the cells. Of a group of {@link
 * NearCopies} a query finds only the first point, its <i>leader</i>, so that no group takes all of
 * a neighbour's links. Safe for many threads.
 */
public final class CellSearch {
  /**
   * A gap in a point's distances counts only if none of so many nearest cells has a point in it.
   */
  public static final int CELLS_OF_A_GAP = 4;

  private final float[][] points;
  private final int[][] probes;
  private final int[] cells;
  private final int[] leaders;
  private final int[] anchors;

  /** The points by cell, and where each cell begins among them. */
  private final int[] order;

  private final int[] starts;

  /** The same for the leaders alone. */
  /** The same two arrays for the leaders alone. */
  private final int[] searched;

  private final int[] searchedStarts;
  private final PointGroups[] groups;

  /**
   * The whole data set, of which the given points may be one shard.
   *
   * @param size its number of points. At 0, no point counts as a near-copy.
   * @param cells its number of cells
   * @param isSample whether one of the given points is among the model's samples
   */
  public record Whole(long size, int cells, IntPredicate isSample) {}

  /**
   * Groups points by cell, and finds their near-copies.
   *
   * @param probes for each point its own cell, and then the next nearest
   */
  public CellSearch(float[][] points, int[][] probes, Whole whole) {
    this.points = points;
    this.probes = probes;
    cells = Arrays.stream(probes).mapToInt(own -> own[0]).toArray();
    starts = new int[whole.cells + 1];
    order = byCell(IntStream.range(0, points.length).toArray(), cells, starts);
    leaders = IntStream.range(0, points.length).toArray();
    anchors = new int[points.length];
    groups = new PointGroups[whole.cells];
    Arrays.setAll(
        groups, cell -> new PointGroups(at(points, order, starts[cell], starts[cell + 1])));
    if (whole.size > 0) {
      for (int cell = 0; cell < whole.cells; cell++) {
        survey(cell, whole);
      }
    }
    int[] leading = IntStream.range(0, points.length).filter(i -> leaders[i] == i).toArray();
    searchedStarts = new int[whole.cells + 1];
    searched = byCell(leading, at(cells, leading), searchedStarts);
    for (int cell = 0; cell < whole.cells; cell++) {
      int from = searchedStarts[cell];
      int to = searchedStarts[cell + 1];
      if (to - from < starts[cell + 1] - starts[cell]) {
        groups[cell] = new PointGroups(at(points, searched, from, to));
      }
    }
  }

  /** A stable counting sort of items by their cells. It writes where each cell begins. */
  private static int[] byCell(int[] items, int[] cellOfItem, int[] starts) {
    for (int cell : cellOfItem) {
      starts[cell + 1]++;
    }
    for (int cell = 1; cell < starts.length; cell++) {
      starts[cell] += starts[cell - 1];
    }
    int[] next = starts.clone();
    int[] sorted = new int[items.length];
    for (int n = 0; n < items.length; n++) {
      sorted[next[cellOfItem[n]]++] = items[n];
    }
    return sorted;
  }

  private static int[] at(int[] values, int[] places) {
    return Arrays.stream(places).map(place -> values[place]).toArray();
  }

  private static float[][] at(float[][] rows, int[] places, int from, int to) {
    return Arrays.stream(places, from, to).mapToObj(place -> rows[place]).toArray(float[][]::new);
  }

  /** Compares the points of one cell with each other, for their leaders and anchors. */
  private void survey(int cell, Whole whole) {
    int[] members = Arrays.copyOfRange(order, starts[cell], starts[cell + 1]);
    if (members.length == 0) {
      return;
    }
    float[][] own = at(points, members, 0, members.length);
    int[] samples =
        IntStream.range(0, own.length).filter(n -> whole.isSample.test(members[n])).toArray();
    NearCopies copies = new NearCopies(whole.size);
    groups[cell].forEachRow(
        own,
        (n, squares) -> {
          NearCopies.Gap gap = copies.gap(squares);
          if (gap != null) {
            int first = 0;
            while (squares[first] >= gap.inside()) {
              first++;
            }
            if (first < n && isEmptyInNextCells(members[n], gap)) {
              leaders[members[n]] = leaders[members[first]];
            }
          }
          int anchor = -1;
          float least = Float.POSITIVE_INFINITY;
          for (int sample : samples) {
            if (squares[sample] < least) {
              least = squares[sample];
              anchor = members[sample];
            }
          }
          anchors[members[n]] = anchor;
        });
  }

  /**
   * Whether a gap is also empty in a point's next cells. A cell's border may cut a few points off a
   * strand, which would then look like near-copies within that cell.
   */
  private boolean isEmptyInNextCells(int point, NearCopies.Gap gap) {
    boolean[] isFilled = {false};
    for (int rank = 1; rank < Math.min(CELLS_OF_A_GAP, probes[point].length); rank++) {
      groups[probes[point][rank]].forEachRow(
          new float[][] {points[point]}, (query, squares) -> isFilled[0] |= gap.holdsAny(squares));
    }
    return !isFilled[0];
  }

  /** The indices of the points, cell after cell. Not a copy. */
  public int[] order() {
    return order;
  }

  /** The first point of a point's group of near-copies, or else itself. */
  public int leader(int point) {
    return leaders[point];
  }

  /** The model's sample that is nearest to a point within its cell, or -1 if the cell has none. */
  public int anchor(int point) {
    return anchors[point];
  }

  /** The nearest others of a near-copy within its own group. */
  public Nearest siblings(int copy, int count) {
    Nearest nearest = new Nearest(count);
    for (int n = starts[cells[copy]]; n < starts[cells[copy] + 1]; n++) {
      int other = order[n];
      if (other != copy && leaders[other] == leaders[copy]) {
        nearest.offer(other, Floats.squaredDistance(points[copy], points[other]));
      }
    }
    return nearest;
  }

  /**
   * The nearest leaders of each query. A query's result does not depend on the other queries.
   *
   * @param probed the cells that each query searches, nearest first
   */
  public Nearest[] nearest(float[][] queries, int[][] probed, int count) {
    Nearest[] found = new Nearest[queries.length];
    Arrays.setAll(found, i -> new Nearest(count));
    // The nearest cell goes first. It tightens each query's bound, so that the other cells cause
    // few insertions.
    scan(queries, probed, 0, 1, found);
    scan(queries, probed, 1, Integer.MAX_VALUE, found);
    for (Nearest list : found) {
      list.rename(searched);
    }
    return found;
  }

  /** Scans each cell once, for the queries that probe it from one rank up to another. */
  private void scan(float[][] queries, int[][] probed, int from, int to, Nearest[] found) {
    int visits = 0;
    for (int[] own : probed) {
      visits += Math.max(0, Math.min(to, own.length) - from);
    }
    int[] visitors = new int[visits];
    int[] visited = new int[visits];
    int visit = 0;
    for (int query = 0; query < queries.length; query++) {
      for (int rank = from; rank < Math.min(to, probed[query].length); rank++) {
        visitors[visit] = query;
        visited[visit] = probed[query][rank];
        visit++;
      }
    }
    int[] firsts = new int[groups.length + 1];
    int[] sorted = byCell(visitors, visited, firsts);
    for (int cell = 0; cell < groups.length; cell++) {
      int count = firsts[cell + 1] - firsts[cell];
      float[][] asking = new float[count][];
      Nearest[] lists = new Nearest[count];
      for (int n = 0; n < count; n++) {
        asking[n] = queries[sorted[firsts[cell] + n]];
        lists[n] = found[sorted[firsts[cell] + n]];
      }
      groups[cell].offerTo(asking, lists, searchedStarts[cell]);
    }
  }
}
