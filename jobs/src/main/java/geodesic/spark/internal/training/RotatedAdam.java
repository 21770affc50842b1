package geodesic.spark.internal.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import geodesic.internal.format.Tensor;
import geodesic.internal.linalg.Spectrum;
import geodesic.spark.internal.djl.DjlInternals;
import org.ejml.data.DMatrixRMaj;

/**
 * One layer's optimiser for a stretch of steps: Adam, in the principal axes of the layer's recent
 * gradients (the method known as SOAP). A small network fits a sharp function in several times
 * fewer steps this way than in the weights' own axes.
 */
final class RotatedAdam {
  private static final float MOMENTUM = 0.9f;
  private static final float POWER_DECAY = 0.99f;
  private static final int STEPS_PER_STATISTIC = 3;

  /**
   * The share of the earlier statistic that a stretch keeps, so that the axes follow the training.
   */
  private static final float STATISTIC_DECAY = 0.5f;

  /** A stretch's momentum counts as so many steps older than it is, which damps its first steps. */
  private static final int HEAD_START = 10;

  private final LayerState start;
  private final Side left;
  private final Side right;
  private final NDList weights;
  private final NDList bias;
  private int steps;

  /**
   * The outputs' or the inputs' side of a layer. One that is too wide keeps its own axes.
   *
   * @param axes as rows
   * @param statistic sums the products of the gradients
   */
  private record Side(NDArray axes, NDArray transposed, NDArray statistic, int size) {
    static Side of(float[] statistic, NDManager manager) {
      int size = (int) Math.round(Math.sqrt(statistic.length));
      Shape shape = new Shape(size, size);
      NDArray axes = manager.zeros(shape);
      if (size > 0) {
        DMatrixRMaj wide = DMatrixRMaj.wrap(size, size, Tensor.of(statistic, size, size).values());
        double[][] rows = Spectrum.ofCovariance(new double[size], wide).axes();
        axes = manager.create(Tensor.ofRows(rows).floats(), shape);
      }
      return new Side(axes, axes.transpose(), manager.zeros(shape), size);
    }

    float[] remembered(float[] earlier) {
      float[] sum = size == 0 ? earlier : statistic.toFloatArray();
      for (int i = 0; i < sum.length; i++) {
        sum[i] += STATISTIC_DECAY * earlier[i];
      }
      return sum;
    }
  }

  /** Takes the axes from the state's statistics. All arrays belong to the manager. */
  RotatedAdam(LayerState state, NDManager manager) {
    start = state;
    left = Side.of(state.left(), manager);
    right = Side.of(state.right(), manager);
    Shape shape = new Shape(state.outputs(), state.inputs());
    weights =
        new NDList(
            rotated(manager.create(state.weights(), shape)),
            manager.zeros(shape),
            manager.create(state.weightPower(), shape));
    bias =
        new NDList(
            manager.create(state.bias()),
            manager.zeros(new Shape(state.outputs())),
            manager.create(state.biasPower()));
  }

  /** A matrix in the optimiser's axes. A product belongs to the manager of its first factor. */
  private NDArray rotated(NDArray matrix) {
    NDArray half = right.size == 0 ? matrix : matrix.matMul(right.transposed);
    return left.size == 0 ? half : moved(left.axes.matMul(half), matrix.getManager());
  }

  /** The weights in their own axes, as a new array of the manager. */
  private NDArray plainWeights(NDManager manager) {
    NDArray turned = weights.head();
    NDArray half =
        moved(left.size == 0 ? turned.duplicate() : left.transposed.matMul(turned), manager);
    return right.size == 0 ? half : half.matMul(right.axes);
  }

  private static NDArray moved(NDArray array, NDManager manager) {
    array.attach(manager);
    return array;
  }

  /** The weights and the bias for one step, as new arrays of its manager that record gradients. */
  NDList parameters(NDManager step) {
    NDList parameters = new NDList(plainWeights(step), moved(bias.head().duplicate(), step));
    parameters.forEach(parameter -> parameter.setRequiresGradient(true));
    return parameters;
  }

  /**
   * Takes a step against the gradients that the parameters have recorded.
   *
   * @param stepsInAll how many steps the whole training has taken, with this one
   */
  void update(NDList parameters, double learningRate, int stepsInAll) {
    NDArray gradient = parameters.head().getGradient();
    if (steps++ % STEPS_PER_STATISTIC == 0) {
      NDArray transposed = gradient.transpose();
      if (left.size > 0) {
        left.statistic.addi(gradient.matMul(transposed));
      }
      if (right.size > 0) {
        right.statistic.addi(transposed.matMul(gradient));
      }
    }
    // The momentum starts from zero in each stretch, since its axes have changed. Making up for
    // that in full would let a stretch's first, noisy gradients take whole steps.
    double corrected =
        learningRate
            * Math.sqrt(1 - Math.pow(POWER_DECAY, stepsInAll))
            / (1 - Math.pow(MOMENTUM, Math.min(stepsInAll, steps + HEAD_START)));
    adam(weights, rotated(gradient), (float) corrected);
    adam(bias, parameters.get(1).getGradient(), (float) corrected);
  }

  private static void adam(NDList valueMeanPower, NDArray gradient, float rate) {
    DjlInternals.adamUpdate(
        valueMeanPower.get(0),
        gradient,
        valueMeanPower.get(1),
        valueMeanPower.get(2),
        rate,
        rate,
        /* weightDecay= */ 0,
        /* rescaleGrad= */ 1,
        /* clipGrad= */ -1,
        MOMENTUM,
        POWER_DECAY,
        1e-8f,
        /* adamw= */ false);
  }

  /** The state after the steps taken. */
  LayerState state() {
    return new LayerState(
        plainWeights(weights.head().getManager()).toFloatArray(),
        bias.head().toFloatArray(),
        weights.get(2).toFloatArray(),
        bias.get(2).toFloatArray(),
        left.remembered(start.left()),
        right.remembered(start.right()));
  }
}
