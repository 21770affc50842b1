package geodesic.spark.internal.jobs.train;

import geodesic.internal.linalg.Spectrum;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.model.LearnedProjection;
import geodesic.internal.network.Activation;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import geodesic.spark.internal.training.Descent;
import geodesic.spark.internal.training.LayerState;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * How one projection is trained. Lengths are in normalised coordinates, where the data's RMS radius
 * is 1.
 *
 * @param variances the data's variance along each axis
 * @param depth the number of hidden layers
 * @param steps the steps that each worker takes
 * @param batch the samples in a step. Each is used twice, with both signs of its noise.
 * @param isPaper whether {@link PaperDenoiser} trains, with none of the scales and schedules here
 * @param smallestSigma below sigma if that follows the samples' spacing, and is then an input too
 */
record Recipe(
    double[] variances,
    double sigma,
    int width,
    int depth,
    Activation activation,
    int steps,
    int batch,
    double peakRate,
    boolean isPaper,
    double smallestSigma)
    implements Serializable {
  /**
   * Inputs are magnified, so that the first layer starts with sharp bends all over the data. With a
   * gain of 1, the rim of a hole is learned too faintly to hold a path.
   */
  private static final double INPUT_GAIN = 8;

  /** The first biases grow almost as much, which spreads the units' bends over the data. */
  private static final double BIAS_GAIN = 0.7 * INPUT_GAIN;

  Recipe(
      double[] variances,
      double sigma,
      int width,
      int depth,
      Activation activation,
      int steps,
      int batch,
      double peakRate) {
    this(variances, sigma, width, depth, activation, steps, batch, peakRate, false, sigma);
  }

  /** This recipe with a sigma that follows the samples' spacing down to a bound. */
  Recipe adaptiveDownTo(double smallest) {
    return new Recipe(
        variances, sigma, width, depth, activation, steps, batch, peakRate, isPaper, smallest);
  }

  Recipe withSchedule(int count, double rate) {
    return new Recipe(
        variances, sigma, width, depth, activation, count, batch, rate, isPaper, smallestSigma);
  }

  boolean isAdaptive() {
    return smallestSigma < sigma;
  }

  /** The network's inputs: a point, and the logarithm of its sigma if that varies. */
  int inputs() {
    return learnedAxes() + (isAdaptive() ? 1 : 0);
  }

  /** The leading axes that the network sees and predicts. The skip alone acts on any others. */
  int learnedAxes() {
    return isPaper ? dimension() : Spectrum.principalAxes(dimension());
  }

  int dimension() {
    return variances.length;
  }

  List<LayerState> initialState(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<LayerState> layers = new ArrayList<>();
    for (int n = 0; n <= depth; n++) {
      layers.add(
          LayerState.initial(
              n == 0 ? inputs() : width, n == depth ? learnedAxes() : width, random));
    }
    if (isPaper) {
      return layers.stream().map(LayerState::forPlainAdam).toList();
    }
    float[] firstBias = layers.get(0).bias();
    for (int unit = 0; unit < width; unit++) {
      firstBias[unit] *= (float) BIAS_GAIN;
    }
    return layers;
  }

  double learningRate(int step) {
    return peakRate * Descent.oneCycle(step, steps);
  }

  /** The best linear denoiser of an axis. The network learns what that leaves. */
  double skip(int axis) {
    return sigma * sigma / (sigma * sigma + variances[axis]);
  }

  /** The spread of what the network predicts along an axis, in units of sigma. */
  double outputScale(int axis) {
    return Math.sqrt(1 - skip(axis));
  }

  /** Axes that hold little but noise are turned down. */
  double inputScale(int axis) {
    return INPUT_GAIN * outputScale(axis);
  }

  /** The projection for trained layers, with the scales folded into the first and the last. */
  LearnedProjection projection(List<LayerState> state) {
    if (isPaper) {
      return PaperDenoiser.projection(this, state);
    }
    List<Layer> layers = new ArrayList<>();
    state.forEach(layer -> layers.add(new Layer(layer.weights().clone(), layer.bias().clone())));
    Layer first = new Layer(new float[width * learnedAxes()], layers.get(0).bias());
    layers.set(0, first);
    Layer last = layers.get(depth);
    float[] skip = new float[dimension()];
    for (int axis = 0; axis < dimension(); axis++) {
      skip[axis] = (float) skip(axis);
    }
    for (int axis = 0; axis < learnedAxes(); axis++) {
      last.bias()[axis] *= (float) outputScale(axis);
      for (int unit = 0; unit < width; unit++) {
        first.weights()[unit * learnedAxes() + axis] =
            state.get(0).weights()[unit * inputs() + axis] * (float) inputScale(axis);
        last.weights()[axis * width + unit] *= (float) outputScale(axis);
      }
    }
    return new LearnedProjection(new Network(layers, activation), skip, sigma);
  }

  /** A projection of trained layers, extended to every sigma that they were trained for. */
  AdaptiveProjection adaptive(LearnedProjection projection, List<LayerState> state) {
    float[] sigmaWeights = new float[width];
    for (int unit = 0; isAdaptive() && unit < width; unit++) {
      sigmaWeights[unit] = state.get(0).weights()[unit * inputs() + learnedAxes()];
    }
    return new AdaptiveProjection(projection, sigmaWeights, smallestSigma);
  }
}
