package geodesic.internal.embedding;

import geodesic.BadInputException;
import geodesic.internal.linalg.Spectrum;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.network.Floats;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The table from which any point gets its vector. It is computed once for a model, and can be
 * broadcast.
 *
 * <p>A sample has three kinds of features. Its {@link LandmarkRanks} order the points at large
 * under the diffusion metric. Its sketch of the random walk tells clusters apart that are too small
 * to have landmarks. Its own leading coordinates keep the order of the very nearest points. A
 * vector holds the first principal components of all three.
 */
public final class SampleVectors implements Serializable {
  /** The most values in a vector. */
  public static final int LARGEST_SIZE = 256;

  private static final long serialVersionUID = 1L;

  /** The weights of the three kinds of features, each of which has a length of about 1. */
  private static final float RANKS = 1.3f;

  private static final float SKETCH = 0.6f;
  private static final float COORDINATES = 0.5f;

  /**
   * Normalised coordinates are in order of falling variance, and later ones than these would add
   * little.
   */
  private static final int MOST_COORDINATES = 128;

  /** The principal axes are found from so many samples. */
  private static final int MOST_FITTED = 4096;

  /**
   * The steps of Weiszfeld's algorithm for the geometric median. The first few go nearly all the
   * way.
   */
  private static final int MEDIAN_STEPS = 3;

  /** Smooths the distances in that algorithm, so that no weight is infinite. */
  private static final float MEDIAN_SMOOTHING = 0.01f;

  /** For each sample, the part of its vector that comes from the graph. */
  private final float[][] fromGraph;

  /** For each value of a vector, its factors for a point's leading coordinates. */
  private final float[][] fromCoordinates;

  /**
   * Computes the table.
   *
   * @throws BadInputException if the model has no neighbour graph, or the size is out of range
   */
  public SampleVectors(ManifoldModel model, int size) {
    requireSize(size);
    TrainingSamples samples = model.contents().samples();
    if (samples == null) {
      throw new BadInputException(
          "Vectors need the neighbour graph of a model that was trained by version 0.2.0 or later."
              + " Train a model on your points.");
    }
    float[][] points = samples.graph().points();
    LandmarkRanks ranks = new LandmarkRanks(model.routers().under(Metric.diffusion()).graph());
    float[][] sketches = model.routers().costs(Metric.diffusion()).sketches()[0];
    IntFunction<float[]> ofGraph = i -> joined(RANKS, ranks.of(i), SKETCH, sketches[i]);
    int width = ofGraph.apply(0).length;
    int leading = Math.min(MOST_COORDINATES, points[0].length);

    int fitted = Math.min(MOST_FITTED, points.length);
    Spectrum spectrum =
        Spectrum.of(
            IntStream.range(0, fitted)
                .map(n -> (int) ((long) n * points.length / fitted))
                .mapToObj(
                    i ->
                        joined(1, ofGraph.apply(i), COORDINATES, Arrays.copyOf(points[i], leading)))
                .map(Floats::widened)
                .toArray(double[][]::new));

    // A tiny model has fewer axes than the size, and the other values stay zero.
    float[][] axes = Floats.zeros(size, width);
    float[] means = new float[size];
    fromCoordinates = Floats.zeros(size, leading);
    for (int k = 0; k < Math.min(size, spectrum.axes().length); k++) {
      double[] axis = withFixedSign(spectrum.axes()[k]);
      means[k] = (float) Vectors.dot(axis, spectrum.mean());
      axes[k] = Floats.of(Arrays.copyOf(axis, width));
      for (int f = 0; f < leading; f++) {
        fromCoordinates[k][f] = COORDINATES * (float) axis[width + f];
      }
    }
    fromGraph = new float[points.length][];
    Arrays.parallelSetAll(
        fromGraph,
        i -> {
          float[] components = product(axes, ofGraph.apply(i));
          Floats.combine(components, 1, components, -1, means);
          return components;
        });
  }

  /** Refuses a size that is out of range. */
  public static void requireSize(int size) {
    if (size < 1 || size > LARGEST_SIZE) {
      throw new BadInputException(
          "The size of a vector must be from 1 to " + LARGEST_SIZE + ", not " + size + ".");
    }
  }

  private static float[] joined(float weight, float[] first, float otherWeight, float[] second) {
    float[] both = new float[first.length + second.length];
    for (int f = 0; f < first.length; f++) {
      both[f] = weight * first[f];
    }
    for (int f = 0; f < second.length; f++) {
      both[first.length + f] = otherWeight * second[f];
    }
    return both;
  }

  /**
   * Gives an eigenvector a definite sign. Rounding could otherwise flip it, and vectors from two
   * machines would not be comparable.
   */
  private static double[] withFixedSign(double[] axis) {
    double[] signed = axis.clone();
    Vectors.scale(
        signed, Arrays.stream(axis).map(value -> value * value * value).sum() < 0 ? -1 : 1);
    return signed;
  }

  private static float[] product(float[][] matrix, float[] vector) {
    float[] product = new float[matrix.length];
    for (int k = 0; k < product.length; k++) {
      product[k] = Floats.dot(matrix[k], vector);
    }
    return product;
  }

  /** The number of values in a vector. */
  public int size() {
    return fromCoordinates.length;
  }

  /**
   * The vector of a point. The part from the graph is the weighted geometric median of its nearest
   * samples' parts. Unlike their mean, that does not fall into the gap between two clusters.
   */
  public float[] of(Surroundings point) {
    float[] weights = point.weights().clone();
    float[] median = mean(point.samples(), weights);
    for (int step = 0; step < MEDIAN_STEPS && weights.length > 1; step++) {
      for (int n = 0; n < weights.length; n++) {
        float distance = Floats.distance(median, fromGraph[point.samples()[n]]);
        weights[n] = point.weights()[n] / (float) Math.hypot(distance, MEDIAN_SMOOTHING);
      }
      median = mean(point.samples(), weights);
    }
    float[] leading = Arrays.copyOf(point.position(), fromCoordinates[0].length);
    Floats.combine(median, 1, median, 1, product(fromCoordinates, leading));
    return median;
  }

  private float[] mean(int[] samples, float[] weights) {
    float total = 0;
    for (float weight : weights) {
      total += weight;
    }
    float[] mean = new float[size()];
    for (int n = 0; n < samples.length; n++) {
      Floats.combine(mean, 1, mean, weights[n] / total, fromGraph[samples[n]]);
    }
    return mean;
  }
}
