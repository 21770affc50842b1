package geodesic.internal.graph;

import geodesic.internal.neighbours.PointIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Samples chosen so that every other sample is near one of them.
 *
 * @param centres the chosen samples
 * @param radii for each centre, the greatest distance to a sample that is nearest to it
 * @param gaps for each centre, the distance to the few distinct samples around it
 * @param distances for each sample, the distance to the nearest centre
 */
record GreedyCover(double[][] centres, double[] radii, double[] gaps, double[] distances) {
  /**
   * A centre's gap is the distance to its neighbour of this rank, which varies less than that to
   * the nearest.
   */
  private static final int NEIGHBOUR = 5;

  /**
   * Each pass multiplies the squared radius by this. Small steps keep the centres evenly spread, in
   * whichever pass their limit is reached.
   */
  private static final float SHRINK = 0.8f;

  /**
   * The first squared radius over the finest. A thousand times the finest radius spans any data.
   */
  private static final float FIRST_SQUARE = 0x1p20f;

  /**
   * Takes, in the samples' random order, each one that is further than a radius from those taken,
   * and shrinks the radius between passes. Unlike farthest-point sampling, this does not spend the
   * landmarks on the fringe of thick data.
   */
  static GreedyCover of(double[][] samples, double finestRadius, int most) {
    PointIndex index = new PointIndex(samples);
    float[] nearest = new float[samples.length];
    int[] owners = new int[samples.length];
    Arrays.fill(nearest, Float.POSITIVE_INFINITY);
    List<double[]> centres = new ArrayList<>();
    double[] gaps = new double[most];
    float finest = (float) (finestRadius * finestRadius);
    for (float squared = finest * FIRST_SQUARE; centres.size() < most; squared *= SHRINK) {
      for (int i = 0; i < samples.length && centres.size() < most; i++) {
        if (nearest[i] > Math.max(squared, finest)) {
          float[] distances = index.squaredDistances(samples[i]);
          for (int j = 0; j < distances.length; j++) {
            if (distances[j] < nearest[j]) {
              nearest[j] = distances[j];
              owners[j] = centres.size();
            }
          }
          gaps[centres.size()] = gap(distances);
          centres.add(samples[i]);
        }
      }
      if (squared <= finest) {
        break;
      }
    }
    double[] distances = new double[samples.length];
    double[] radii = new double[centres.size()];
    for (int i = 0; i < samples.length; i++) {
      distances[i] = Math.sqrt(nearest[i]);
      radii[owners[i]] = Math.max(radii[owners[i]], distances[i]);
    }
    return new GreedyCover(
        centres.toArray(double[][]::new), radii, Arrays.copyOf(gaps, radii.length), distances);
  }

  /**
   * The distance to the {@link #NEIGHBOUR}th nearest sample, where duplicates count once; 0 if
   * there are too few.
   */
  private static double gap(float[] squaredDistances) {
    float[] least = new float[NEIGHBOUR];
    Arrays.fill(least, Float.POSITIVE_INFINITY);
    for (float value : squaredDistances) {
      if (value < least[NEIGHBOUR - 1] && value > 0 && Arrays.binarySearch(least, value) < 0) {
        least[NEIGHBOUR - 1] = value;
        Arrays.sort(least);
      }
    }
    return Float.isFinite(least[NEIGHBOUR - 1]) ? Math.sqrt(least[NEIGHBOUR - 1]) : 0;
  }
}
