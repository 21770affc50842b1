package geodesic.internal.neighbours;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * The neighbours of all the points that one JVM holds, with one point for each group of
 * near-copies. They are exact up to {@link InvertedIndex#MOST_COMPARED} points.
 */
public final class AllNearest {
  private static final int SEARCHED_TOGETHER = 1024;

  private final float[][] points;
  private final VoronoiCells cells;
  private final CellSearch search;

  /** Finds the near-copies among distinct points in random order. */
  public AllNearest(float[][] points) {
    this.points = points;
    cells = VoronoiCells.of(points, points.length);
    int[][] homes = new int[points.length][];
    inBatches(
        IntStream.range(0, points.length).toArray(),
        (places, batch) -> {
          int[][] probes = cells.probes(batch, CellSearch.CELLS_OF_A_GAP);
          for (int n = 0; n < places.length; n++) {
            homes[places[n]] = probes[n];
          }
        });
    search =
        new CellSearch(
            points, homes, new CellSearch.Whole(points.length, cells.size(), point -> false));
  }

  /** The places of the points that are no near-copy of an earlier one, rising. */
  public int[] leaders() {
    return IntStream.range(0, points.length).filter(i -> search.leader(i) == i).toArray();
  }

  /**
   * For each leader, the places of so many other leaders, nearest first. Where there are too few,
   * the last stands for the rest. A near-copy has an empty row.
   */
  public int[][] neighbours(int count) {
    int[][] neighbours = new int[points.length][0];
    int[] leaders = Arrays.stream(search.order()).filter(i -> search.leader(i) == i).toArray();
    int probed = cells.holding(InvertedIndex.MOST_COMPARED, leaders.length);
    inBatches(
        leaders,
        (places, batch) -> {
          Nearest[] found = search.nearest(batch, cells.probes(batch, probed), count + 1);
          for (int n = 0; n < places.length; n++) {
            int self = places[n];
            int[] others = Arrays.stream(found[n].points()).filter(i -> i != self).toArray();
            neighbours[self] = new int[count];
            Arrays.setAll(neighbours[self], rank -> others[Math.min(rank, others.length - 1)]);
          }
        });
    return neighbours;
  }

  private void inBatches(int[] places, BiConsumer<int[], float[][]> work) {
    IntStream.rangeClosed(0, (places.length - 1) / SEARCHED_TOGETHER)
        .parallel()
        .map(batch -> batch * SEARCHED_TOGETHER)
        .mapToObj(
            first ->
                Arrays.copyOfRange(
                    places, first, Math.min(places.length, first + SEARCHED_TOGETHER)))
        .forEach(
            some ->
                work.accept(
                    some, Arrays.stream(some).mapToObj(i -> points[i]).toArray(float[][]::new)));
  }
}
