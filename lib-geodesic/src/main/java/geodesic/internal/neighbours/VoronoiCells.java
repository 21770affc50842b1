package geodesic.internal.neighbours;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Floats;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The k-means cells for a {@link CellSearch}. A point lies in the cell of its nearest centre, and
 * probes the cells of its few nearest centres. Cells with close numbers lie close together. Safe
 * for many threads.
 */
public final class VoronoiCells implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * With this many cells per square root of the points, finding the nearest centres costs about
   * half as much as scanning their cells.
   */
  private static final double CELLS_PER_ROOT_OF_POINTS = 2;

  /** Near-copies are looked for within a cell, so a cell should be much larger than their group. */
  private static final int SMALLEST_MEAN_SIZE = 256;

  private static final int FEWEST_SAMPLES_PER_CELL = 4;

  private final float[][] centres;
  private final int[] weights;
  private transient @Nullable PointGroups groups;

  private record Cell(float[] centre, int weight) {}

  private VoronoiCells(List<Cell> cells) {
    centres = cells.stream().map(Cell::centre).toArray(float[][]::new);
    weights = cells.stream().mapToInt(Cell::weight).toArray();
  }

  /**
   * The cells for so many points, from a uniform sample of them in random order. Every cell holds
   * some of the sample.
   */
  public static VoronoiCells of(float[][] sample, long points) {
    double most =
        Math.min(
            (double) points / SMALLEST_MEAN_SIZE, (double) sample.length / FEWEST_SAMPLES_PER_CELL);
    int count =
        (int) Math.max(1, Math.min(most, CELLS_PER_ROOT_OF_POINTS * Math.sqrt((double) points)));
    float[][] centres = KMeans.centres(sample, count);
    int[] sizes = new int[count];
    for (int cell : KMeans.assign(KMeans.fittedPoints(sample, count), centres)) {
      sizes[cell]++;
    }
    List<Cell> cells =
        Arrays.asList(
            IntStream.range(0, count)
                .filter(cell -> sizes[cell] > 0)
                .mapToObj(cell -> new Cell(centres[cell], sizes[cell]))
                .toArray(Cell[]::new));
    bisect(cells);
    return new VoronoiCells(cells);
  }

  /**
   * Orders cells by recursive bisection: sorts them along the line between two far ones, splits
   * them at half their weight, and repeats on each half.
   */
  private static void bisect(List<Cell> cells) {
    if (cells.size() <= 2) {
      return;
    }
    float[] one = furthest(cells, cells.get(0).centre);
    float[] line = new float[one.length];
    Floats.combine(line, 1, furthest(cells, one), -1, one);
    cells.sort(Comparator.comparingDouble(cell -> Floats.dot(line, cell.centre)));
    int half = cells.stream().mapToInt(Cell::weight).sum() / 2;
    int middle = 0;
    int weight = 0;
    while (weight < half) {
      weight += cells.get(middle).weight;
      middle++;
    }
    middle = (int) Scalars.clamp(middle, 1, cells.size() - 1);
    bisect(cells.subList(0, middle));
    bisect(cells.subList(middle, cells.size()));
  }

  private static float[] furthest(List<Cell> cells, float[] from) {
    return Collections.max(
            cells, Comparator.comparingDouble(cell -> Floats.squaredDistance(from, cell.centre)))
        .centre;
  }

  public int size() {
    return centres.length;
  }

  /** A hash of the centres. */
  public int fingerprint() {
    return Arrays.deepHashCode(centres);
  }

  /** How many cells hold the wanted number of points on average, out of so many points in all. */
  public int holding(double wanted, long points) {
    return (int) Math.min(size(), Math.ceil(wanted / (double) points * size()));
  }

  /**
   * Each cell's shard, when the cells are divided into so many consecutive runs of about equal
   * weight.
   */
  public int[] shards(int count) {
    long total = Arrays.stream(weights).sum();
    int[] shards = new int[size()];
    long before = 0;
    for (int cell = 0; cell < shards.length; cell++) {
      shards[cell] = (int) (before * count / total);
      before += weights[cell];
    }
    return shards;
  }

  /** So many cells for each point, nearest first. The first is the one that it lies in. */
  public int[][] probes(float[][] points, int count) {
    return Arrays.stream(centres().nearest(points, count))
        .map(Nearest::points)
        .toArray(int[][]::new);
  }

  synchronized NeighbourSearch centres() {
    if (groups == null) {
      groups = new PointGroups(centres);
    }
    return groups;
  }
}
