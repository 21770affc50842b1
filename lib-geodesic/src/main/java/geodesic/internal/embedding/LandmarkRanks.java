package geodesic.internal.embedding;

import geodesic.internal.graph.WeightedGraph;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Describes each sample by the order in which it reaches some landmarks. Two samples of one cluster
 * reach them in nearly the same order. Only ranks are used, because diffusion distances span many
 * orders of magnitude.
 */
final class LandmarkRanks {
  /** Each landmark costs one search of the whole graph. Twice as many ranked no better. */
  private static final int MOST_LANDMARKS = 256;

  /**
   * A landmark's value decays exponentially with its rank, by a factor of e over this share of the
   * ranks.
   */
  private static final double DECAY = 0.05;

  /**
   * The value also falls linearly by this much over all ranks, which orders the points within a
   * large class.
   */
  private static final double SLOPE = 0.25;

  /** The distances, as [landmark][sample]. */
  private final float[][] distances;

  private final float[] valueOfRank;

  LandmarkRanks(WeightedGraph graph) {
    int samples = graph.links().size();
    int count = Math.min(MOST_LANDMARKS, samples);
    // The samples lie cell after cell, so even steps through them cover all parts of the data.
    distances =
        IntStream.range(0, count)
            .parallel()
            .mapToObj(n -> new int[] {(int) ((long) n * samples / count)})
            .map(landmark -> graph.distancesFrom(landmark, new double[1], Double.MAX_VALUE))
            .map(Floats::of)
            .toArray(float[][]::new);
    double[] values = new double[count];
    Arrays.setAll(values, rank -> StrictMath.exp(-rank / (DECAY * count)) - SLOPE * rank / count);
    double mean = Arrays.stream(values).average().orElseThrow();
    Arrays.setAll(values, rank -> values[rank] - mean);
    valueOfRank = Floats.of(Vectors.unit(values));
  }

  /** A unit vector with one value for each landmark. */
  float[] of(int sample) {
    long[] order = new long[distances.length];
    for (int landmark = 0; landmark < order.length; landmark++) {
      // Each distance is packed above its landmark. The bits of non-negative floats sort as their
      // values do.
      order[landmark] = (long) Float.floatToIntBits(distances[landmark][sample]) << 32 | landmark;
    }
    Arrays.sort(order);
    float[] values = new float[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      values[(int) order[rank]] = valueOfRank[rank];
    }
    return values;
  }
}
