package geodesic.internal.neighbours;

import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Some {@link VoronoiCells} with their points, which many queries search at once. Of a group of
 * {@link NearCopies} they find only the first point, its leader, so that no group takes all the
 * links of a neighbour. Safe for many threads.
 */
public final class CellSearch {
  /** A gap in a point's own cell counts only if so many of its nearest cells all leave it empty. */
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
  private final int[] searched;

  private final int[] searchedStarts;
  private final PointGroups[] groups;

  /**
   * The set that some points are a part of.
   *
   * @param size its points. At 0, none counts as a near-copy.
   * @param isSample whether one of the given points belongs to the set's sample
   */
  public record Whole(long size, int cells, IntPredicate isSample) {}

  /**
   * Lays points out, and finds their near-copies.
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
    for (int cell = 0; cell < whole.cells && whole.size > 0; cell++) {
      survey(cell, whole);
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

  /** Sorts items by their cells, keeps the order within each, and writes where each begins. */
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
          int first = 0;
          while (gap != null && squares[first] >= gap.inside()) {
            first++;
          }
          if (gap != null && first < n && isEmptyInNextCells(members[n], gap)) {
            leaders[members[n]] = leaders[members[first]];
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

  /** A cell may cut a few points off a strand, and they are then far from all else in it. */
  private boolean isEmptyInNextCells(int point, NearCopies.Gap gap) {
    boolean[] isFilled = {false};
    for (int rank = 1; rank < Math.min(CELLS_OF_A_GAP, probes[point].length); rank++) {
      groups[probes[point][rank]].forEachRow(
          new float[][] {points[point]}, (query, squares) -> isFilled[0] |= gap.holdsAny(squares));
    }
    return !isFilled[0];
  }

  /** The places of the points, cell after cell. Not a copy. */
  public int[] order() {
    return order;
  }

  /** The first point of a point's group of near-copies, or else itself. */
  public int leader(int point) {
    return leaders[point];
  }

  /** The nearest point of the sample in a point's cell, or -1. */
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
   * So many nearest leaders of each query. A query's result does not depend on the others.
   *
   * @param probed the cells that each query searches, nearest first
   */
  public Nearest[] nearest(float[][] queries, int[][] probed, int count) {
    Nearest[] found = new Nearest[queries.length];
    Arrays.setAll(found, i -> new Nearest(count));
    // After its nearest cell, a query's list takes few of the points that it is offered.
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
    for (int query = 0, n = 0; query < queries.length; query++) {
      for (int rank = from; rank < Math.min(to, probed[query].length); rank++, n++) {
        visitors[n] = query;
        visited[n] = probed[query][rank];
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
