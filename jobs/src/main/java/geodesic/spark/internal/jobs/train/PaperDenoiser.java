package geodesic.spark.internal.jobs.train;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import geodesic.internal.model.LearnedProjection;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import geodesic.spark.internal.djl.DjlInternals;
import geodesic.spark.internal.djl.Engines;
import geodesic.spark.internal.training.Descent;
import geodesic.spark.internal.training.LayerState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * One worker's descent by the paper's own recipe: a network that predicts the projection itself,
 * one noise draw for each sample, and plain Adam at a constant rate, with weight decay.
 */
record PaperDenoiser(Recipe recipe, Supplier<float[]> samples, SplittableRandom random) {
  private static final float WEIGHT_DECAY = 1e-5f;
  private static final double MEAN_DECAY = 0.9;
  private static final double POWER_DECAY = 0.999;

  /** The paper's network and training. */
  private static final int WIDTH = 128;

  private static final int DEPTH = 4;

  private static final int STEPS = 100_000;

  private static final int BATCH = 128;

  private static final double LEARNING_RATE = 1e-3;

  /** The paper's settings, where the user made none. It leaves sigma and the size to each case. */
  static Recipe recipe(Recipe usual, TrainOptions options) {
    return new Recipe(
        usual.variances(),
        usual.sigma(),
        Objects.requireNonNullElse(options.width(), WIDTH),
        Objects.requireNonNullElse(options.depth(), DEPTH),
        usual.activation(),
        Objects.requireNonNullElse(options.steps(), STEPS),
        Objects.requireNonNullElse(options.batch(), BATCH),
        Objects.requireNonNullElse(options.learningRate(), LEARNING_RATE),
        /* isPaper= */ true,
        usual.sigma());
  }

  /** A model's zeta is sigma * network + skip * y, so y - Pi(y) has the network -Pi / sigma. */
  static LearnedProjection projection(Recipe recipe, List<LayerState> state) {
    List<Layer> layers = new ArrayList<>();
    state.forEach(layer -> layers.add(new Layer(layer.weights().clone(), layer.bias().clone())));
    Layer last = layers.get(recipe.depth());
    for (float[] values : List.of(last.weights(), last.bias())) {
      for (int i = 0; i < values.length; i++) {
        values[i] = (float) (-values[i] / recipe.sigma());
      }
    }
    float[] skip = new float[recipe.dimension()];
    Arrays.fill(skip, 1);
    return new LearnedProjection(new Network(layers, recipe.activation()), skip, recipe.sigma());
  }

  /** The state after the steps from {@code first} up to {@code end}. */
  List<LayerState> train(List<LayerState> start, int first, int end) {
    try (NDManager manager = Engines.pytorch().newBaseManager()) {
      List<NDList> layers = start.stream().map(layer -> arrays(layer, manager)).toList();
      for (int step = first; step < end; step++) {
        try (NDManager scope = manager.newSubManager()) {
          step(layers, step + 1, scope);
        }
      }
      return layers.stream()
          .map(layer -> LayerState.of(layer.stream().map(NDArray::toFloatArray).toList()))
          .toList();
    }
  }

  /** The parts of a state: the weights' and the bias's values, mean squares and means, in turn. */
  private static NDList arrays(LayerState layer, NDManager manager) {
    Shape[] shapes = {new Shape(layer.outputs(), layer.inputs()), new Shape(layer.outputs())};
    NDList arrays = new NDList();
    layer.parts().forEach(part -> arrays.add(manager.create(part, shapes[arrays.size() % 2])));
    return arrays;
  }

  private void step(List<NDList> layers, int number, NDManager scope) {
    int dimension = recipe.dimension();
    float[] clean = new float[recipe.batch() * dimension];
    float[] noisy = new float[clean.length];
    for (int at = 0; at < clean.length; at += dimension) {
      System.arraycopy(samples.get(), 0, clean, at, dimension);
    }
    for (int i = 0; i < clean.length; i++) {
      noisy[i] = (float) (clean[i] + recipe.sigma() * random.nextGaussian());
    }
    List<NDList> parameters = new ArrayList<>();
    for (NDList layer : layers) {
      NDList copies = new NDList(layer.get(0).duplicate(), layer.get(1).duplicate());
      copies.attach(scope);
      copies.forEach(copy -> copy.setRequiresGradient(true));
      parameters.add(copies);
    }
    Shape shape = new Shape(recipe.batch(), dimension);
    NDArray values = Descent.forward(parameters, recipe.activation(), scope.create(noisy, shape));
    NDArray slope = values.sub(scope.create(clean, shape)).muli(2f / recipe.batch());
    DjlInternals.backward(values, slope);
    float rate =
        (float)
            (recipe.peakRate()
                * Math.sqrt(1 - Math.pow(POWER_DECAY, number))
                / (1 - Math.pow(MEAN_DECAY, number)));
    for (int n = 0; n < layers.size(); n++) {
      for (int part = 0; part < 2; part++) {
        DjlInternals.adamUpdate(
            layers.get(n).get(part),
            parameters.get(n).get(part).getGradient(),
            layers.get(n).get(4 + part),
            layers.get(n).get(2 + part),
            rate,
            rate,
            WEIGHT_DECAY,
            /* rescaleGrad= */ 1,
            /* clipGrad= */ -1,
            (float) MEAN_DECAY,
            (float) POWER_DECAY,
            1e-8f,
            /* adamw= */ false);
      }
    }
  }
}
