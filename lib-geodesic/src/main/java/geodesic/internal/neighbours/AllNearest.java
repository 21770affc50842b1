package geodesic.internal.neighbours;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The k-nearest-neighbour graph of all the points that one JVM holds, with one point standing for
 * each group of near-copies. It is exact up to {@link InvertedIndex#MOST_COMPARED} points.
 */
public final class AllNearest {

  private final float[][] points;
  private final VoronoiCells cells;
  private final CellSearch search;

  /** Finds the near-copies among distinct points in random order. */
  public AllNearest(float[][] points) {
    this.points = points;
    cells = VoronoiCells.of(points, points.length);
    int[][] homes =
        Arrays.stream(cells.centres().nearestInParallel(points, CellSearch.CELLS_OF_A_GAP))
            .map(Nearest::points)
            .toArray(int[][]::new);
    search =
        new CellSearch(
            points, homes, new CellSearch.Whole(points.length, cells.size(), point -> false));
  }

  /** The indices of the points that are not a near-copy of an earlier one, in rising order. */
  public int[] leaders() {
    return IntStream.range(0, points.length).filter(i -> search.leader(i) == i).toArray();
  }

  /**
   * For each leader, the indices of its nearest other leaders, nearest first. If there are too few,
   * the last one is repeated. A near-copy has an empty row.
   */
  public int[][] neighbours(int count) {
    int[][] neighbours = new int[points.length][0];
    int[] leaders = Arrays.stream(search.order()).filter(i -> search.leader(i) == i).toArray();
    int probed = cells.holding(InvertedIndex.MOST_COMPARED, leaders.length);
    NeighbourSearch inNearCells =
        (batch, k) -> search.nearest(batch, cells.probes(batch, probed), k);
    float[][] queries = Arrays.stream(leaders).mapToObj(i -> points[i]).toArray(float[][]::new);
    Nearest[] found = inNearCells.nearestInParallel(queries, count + 1);
    for (int n = 0; n < leaders.length; n++) {
      int self = leaders[n];
      int[] others = Arrays.stream(found[n].points()).filter(i -> i != self).toArray();
      neighbours[self] = new int[count];
      Arrays.setAll(neighbours[self], rank -> others[Math.min(rank, others.length - 1)]);
    }
    return neighbours;
  }
}
