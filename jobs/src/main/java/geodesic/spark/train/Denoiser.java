package geodesic.spark.train;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.core.Linear;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import geodesic.internal.kernel.Activation;
import geodesic.spark.djl.Engines;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * One worker's descent on the paper's denoising loss, divided by sigma squared.
 *
 * <p>It calls PyTorch's autograd directly: DJL's {@code GradientCollector} allows one user in a
 * JVM, and an executor runs several tasks.
 */
final class Denoiser {
  private final Recipe recipe;
  private final Supplier<float[]> samples;
  private final SplittableRandom random;

  /** Trains on an endless supply of samples in the chart. */
  Denoiser(Recipe recipe, Supplier<float[]> samples, SplittableRandom random) {
    this.recipe = recipe;
    this.samples = samples;
    this.random = random;
  }

  /** The state after the steps from {@code first} up to {@code end} of the recipe's schedule. */
  List<LayerState> train(List<LayerState> start, int first, int end) {
    List<LayerState> state = start;
    for (int step = first; step < end; ) {
      // The optimiser's axes change fastest at the start, and cost most in a wide network.
      int longest = Math.max(50, recipe.width() / 2);
      int stop = Math.min(end, step + Math.min(longest, Math.max(4, step / 2)));
      state = stretch(state, step, stop);
      step = stop;
    }
    return state;
  }

  private List<LayerState> stretch(List<LayerState> state, int first, int end) {
    try (NDManager manager = Engines.pytorch().newBaseManager()) {
      List<RotatedAdam> layers = state.stream().map(s -> new RotatedAdam(s, manager)).toList();
      for (int step = first; step < end; step++) {
        try (NDManager scope = manager.newSubManager()) {
          step(layers, step, scope);
        }
      }
      return layers.stream().map(RotatedAdam::state).toList();
    }
  }

  private void step(List<RotatedAdam> layers, int step, NDManager scope) {
    int dimension = recipe.dimension();
    int rows = 2 * recipe.batch();
    float[] inputs = new float[rows * dimension];
    float[] targets = new float[rows * dimension];
    float[] weights = new float[dimension];
    draw(inputs, targets, weights);

    List<NDList> parameters = new ArrayList<>();
    layers.forEach(layer -> parameters.add(layer.parameters(scope)));
    Shape shape = new Shape(rows, dimension);
    NDArray values = forward(recipe, parameters, scope.create(inputs, shape));
    // The squared error's derivative is written out, which spares autograd four operations.
    NDArray slope = values.sub(scope.create(targets, shape)).muli(scope.create(weights));
    JniUtils.backward((PtNDArray) values, (PtNDArray) slope, false, false);
    for (int n = 0; n < layers.size(); n++) {
      layers.get(n).update(parameters.get(n), recipe.learningRate(step), step + 1);
    }
  }

  /** Fills a batch. The two signs of each noise draw cancel most of each other's scatter. */
  private void draw(float[] inputs, float[] targets, float[] weights) {
    int dimension = recipe.dimension();
    double sigma = recipe.sigma();
    float[][] batch = new float[recipe.batch()][];
    for (int i = 0; i < batch.length; i++) {
      batch[i] = samples.get();
    }
    for (int axis = 0; axis < dimension; axis++) {
      double skip = recipe.skip(axis);
      double inputScale = recipe.inputScale(axis);
      double outputScale = recipe.outputScale(axis);
      weights[axis] = (float) (outputScale * outputScale / batch.length);
      for (int i = 0; i < batch.length; i++) {
        double noise = random.nextGaussian();
        for (int at = 2 * i * dimension + axis, sign = 1; sign >= -1; sign -= 2, at += dimension) {
          double noisy = batch[i][axis] + sign * sigma * noise;
          inputs[at] = (float) (inputScale * noisy);
          targets[at] = (float) ((sign * noise - skip * noisy / sigma) / outputScale);
        }
      }
    }
  }

  /** The network's outputs, recorded for autograd. */
  static NDArray forward(Recipe recipe, List<NDList> parameters, NDArray inputs) {
    NDArray values = inputs;
    JniUtils.setGradMode(true);
    try {
      for (int n = 0; n < parameters.size(); n++) {
        values = Linear.linear(values, parameters.get(n).get(0), parameters.get(n).get(1)).head();
        values = n + 1 < parameters.size() ? activate(recipe, values) : values;
      }
    } finally {
      JniUtils.setGradMode(false);
    }
    return values;
  }

  private static NDArray activate(Recipe recipe, NDArray values) {
    return switch (recipe.activation()) {
      case ELU -> ai.djl.nn.Activation.elu(values, 1);
      case LEAKY_RELU -> ai.djl.nn.Activation.leakyRelu(values, Activation.LEAK);
    };
  }
}
