package geodesic.spark.internal.jobs.train;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.spark.internal.djl.DjlInternals;
import geodesic.spark.internal.training.Descent;
import geodesic.spark.internal.training.LayerState;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** One worker's descent on the paper's denoising loss, divided by sigma squared. */
final class Denoiser implements Descent.Objective {
  private final Recipe recipe;
  private final Supplier<float[]> samples;
  private final SplittableRandom random;

  /**
   * Trains on an endless supply of samples in normalised coordinates. Under an adaptive recipe each
   * ends in its sigma.
   */
  Denoiser(Recipe recipe, Supplier<float[]> samples, SplittableRandom random) {
    this.recipe = recipe;
    this.samples = samples;
    this.random = random;
  }

  /** The state after the steps from {@code first} up to {@code end} of the recipe's schedule. */
  List<LayerState> train(List<LayerState> start, int first, int end) {
    // New axes for the optimiser cost most in a wide network.
    int longest = Math.max(50, recipe.width() / 2);
    return new Descent(this, recipe::learningRate, longest).train(start, first, end);
  }

  @Override
  public void backward(List<NDList> parameters, int step, NDManager scope) {
    int dimension = recipe.learnedAxes();
    int rows = 2 * recipe.batch();
    float[] inputs = new float[rows * recipe.inputs()];
    float[] targets = new float[rows * dimension];
    float[] weights = new float[rows * dimension];
    draw(inputs, targets, weights);
    Shape shape = new Shape(rows, dimension);
    NDArray noisy = scope.create(inputs, new Shape(rows, recipe.inputs()));
    NDArray values = Descent.forward(parameters, recipe.activation(), noisy);
    // The squared error's derivative is written out, which spares autograd four operations.
    NDArray slope = values.sub(scope.create(targets, shape)).muli(scope.create(weights, shape));
    DjlInternals.backward(values, slope);
  }

  /** Fills a batch. The two signs of each noise draw cancel most of each other's scatter. */
  private void draw(float[] inputs, float[] targets, float[] weights) {
    int dimension = recipe.learnedAxes();
    double widest = recipe.sigma();
    float[][] batch = new float[recipe.batch()][];
    double[] ratios = new double[batch.length];
    for (int i = 0; i < batch.length; i++) {
      batch[i] = samples.get();
      ratios[i] = recipe.isAdaptive() ? batch[i][recipe.dimension()] / widest : 1;
      for (int row = 2 * i; recipe.isAdaptive() && row < 2 * i + 2; row++) {
        inputs[row * recipe.inputs() + dimension] = (float) Math.log(ratios[i]);
      }
    }
    for (int axis = 0; axis < dimension; axis++) {
      double widestSkip = recipe.skip(axis);
      double inputScale = recipe.inputScale(axis);
      double outputScale = recipe.outputScale(axis);
      for (int i = 0; i < batch.length; i++) {
        double ratio = ratios[i];
        double skip = AdaptiveProjection.skip(widestSkip, ratio * ratio);
        double noise = ratio * random.nextGaussian();
        for (int row = 2 * i, sign = 1; sign >= -1; sign -= 2, row++) {
          double noisy = batch[i][axis] + sign * widest * noise;
          inputs[row * recipe.inputs() + axis] = (float) (inputScale * noisy);
          targets[row * dimension + axis] =
              (float) ((sign * noise - skip * noisy / widest) / outputScale);
          // Over the ratio's square, the few places with the finest sigma would drown the rest.
          weights[row * dimension + axis] =
              (float) (outputScale * outputScale / batch.length / ratio);
        }
      }
    }
  }
}
