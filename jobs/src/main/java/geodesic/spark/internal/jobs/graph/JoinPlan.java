package geodesic.spark.internal.jobs.graph;

import static geodesic.internal.graph.NeighbourGraph.NEIGHBOURS;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.neighbours.VoronoiCells;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * How a {@link CellJoin} divides its work. It follows from the data alone, so that any cluster
 * finds the same neighbours.
 *
 * @param probes how many cells each point searches
 * @param shardOfCell a shard is a run of cells, whose points one task holds
 */
public record JoinPlan(VoronoiCells cells, int probes, int shards, int[] shardOfCell)
    implements Serializable {
  /** The usual bytes of the coordinates of a shard. A task holds two copies of them. */
  private static final double SHARD_BYTES = 64 << 20;

  private static final double MOST_SHARD_POINTS = 200_000;

  /** A small set still gets this many shards, for parallelism, unless they would be tiny. */
  private static final int USUAL_SHARDS = 8;

  private static final double FEWEST_SHARD_POINTS = 25_000;

  /** The probes are chosen to find this share of the samples' own neighbours, within bounds. */
  private static final double RECALL = 0.96;

  private static final int FEWEST_PROBES = 6;
  private static final int MOST_PROBES = 32;
  private static final int TRIAL_SAMPLES = 1000;

  /** This many distance computations take only seconds, so a small set gets more probes. */
  private static final double CHEAP_COMPARISONS = 3e9;

  /** The probed cells hold at least so many times the neighbours that are wanted. */
  private static final int POINTS_PER_NEIGHBOUR = 32;

  /**
   * The plan for so many neighbours among so many points, of which a model has a sample.
   *
   * @param keys the key of each sample
   */
  public static JoinPlan of(NeighbourGraph samples, long[] keys, long points, int neighbours) {
    // The keys are hashes, so their order is random and yet the same in every run.
    int[] shuffled =
        IntStream.range(0, keys.length)
            .boxed()
            .sorted(Comparator.comparingLong(sample -> keys[sample]))
            .mapToInt(sample -> sample)
            .toArray();
    float[][] positions = samples.points();
    VoronoiCells cells =
        VoronoiCells.of(
            Arrays.stream(shuffled).mapToObj(i -> positions[i]).toArray(float[][]::new), points);
    double compared =
        Math.max(
            (double) POINTS_PER_NEIGHBOUR * neighbours,
            Math.min(InvertedIndex.MOST_COMPARED, CHEAP_COMPARISONS / (double) points));
    // The wanted neighbours among all points reach about as far as so many among the samples.
    int ranks =
        (int) Scalars.clamp((double) neighbours * keys.length / (double) points, 1, NEIGHBOURS);
    int[] trial = Arrays.copyOf(shuffled, Math.min(TRIAL_SAMPLES, keys.length));
    int probes =
        Math.max(cells.holding(compared, points), probesForRecall(cells, samples, trial, ranks));
    int shards = Math.min(cells.size(), shardsFor(points, positions[0].length));
    return new JoinPlan(cells, probes, shards, cells.shards(shards));
  }

  /**
   * The probes with which the trial samples find their {@code ranks} nearest samples at the wanted
   * recall.
   */
  private static int probesForRecall(
      VoronoiCells cells, NeighbourGraph samples, int[] trial, int ranks) {
    float[][] positions = samples.points();
    int[][] probed =
        cells.probes(
            Arrays.stream(trial).mapToObj(i -> positions[i]).toArray(float[][]::new), MOST_PROBES);
    float[][] near = new float[trial.length * ranks][];
    Arrays.setAll(
        near, n -> positions[samples.neighbours()[trial[n / ranks] * NEIGHBOURS + n % ranks]]);
    int[][] homes = cells.probes(near, 1);
    double[] counts =
        IntStream.range(0, near.length)
            .map(n -> ArrayUtils.indexOf(probed[n / ranks], homes[n][0]))
            .mapToDouble(rank -> rank < 0 ? MOST_PROBES : rank + 1)
            .toArray();
    return (int) Math.max(FEWEST_PROBES, Scalars.quantile(counts, RECALL));
  }

  /**
   * The number of shards. It is rounded up to a power of two, since the cells are ordered by
   * recursive bisection.
   */
  private static int shardsFor(long points, int dimension) {
    double count = (double) points;
    double fewest =
        Math.max(
            Math.min(USUAL_SHARDS, count / FEWEST_SHARD_POINTS),
            Math.max(count / MOST_SHARD_POINTS, count * Float.BYTES * dimension / SHARD_BYTES));
    return Integer.highestOneBit(2 * (int) Math.ceil(fewest) - 1);
  }
}
