package geodesic.spark.train;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import geodesic.internal.geometry.Spectrum;
import geodesic.internal.storage.Tensor;
import org.ejml.data.DMatrixRMaj;

/**
 * One layer's optimiser for a stretch of steps: Adam, in the principal axes of the layer's recent
 * gradients (the idea of SOAP, Vyas et al. 2024). A small network fits a sharp function in several
 * times fewer steps this way than in the weights' own axes.
 */
final class RotatedAdam {
  private static final float MOMENTUM = 0.9f;
  private static final float POWER_DECAY = 0.99f;
  private static final int STEPS_PER_STATISTIC = 3;

  private final LayerState start;
  private final NDArray leftAxes;
  private final NDArray rightAxes;
  private final NDArray leftBack;
  private final NDArray rightBack;
  private final NDList weights;
  private final NDList bias;
  private final NDArray left;
  private final NDArray right;
  private int steps;

  /** Takes the axes from the state's statistics. All arrays belong to the manager. */
  RotatedAdam(LayerState state, NDManager manager) {
    start = state;
    int outputs = state.outputs();
    int inputs = state.inputs();
    Shape shape = new Shape(outputs, inputs);
    leftAxes = axes(state.left(), outputs, manager);
    rightBack = axes(state.right(), inputs, manager);
    leftBack = leftAxes.transpose();
    rightAxes = rightBack.transpose();
    NDArray rotated = leftAxes.matMul(manager.create(state.weights(), shape)).matMul(rightAxes);
    weights = new NDList(rotated, manager.zeros(shape), manager.create(state.weightPower(), shape));
    bias =
        new NDList(
            manager.create(state.bias()),
            manager.zeros(new Shape(outputs)),
            manager.create(state.biasPower()));
    left = manager.zeros(new Shape(outputs, outputs));
    right = manager.zeros(new Shape(inputs, inputs));
  }

  /** The eigenvectors of a symmetric matrix as rows. */
  private static NDArray axes(float[] matrix, int size, NDManager manager) {
    DMatrixRMaj wide = DMatrixRMaj.wrap(size, size, Tensor.of(matrix, size, size).values());
    double[][] axes = Spectrum.ofCovariance(new double[size], wide).axes();
    return manager.create(Tensor.ofRows(axes).floats(), new Shape(size, size));
  }

  /** The weights and the bias for one step, as new arrays of its manager that record gradients. */
  NDList parameters(NDManager step) {
    NDArray turned = leftBack.matMul(weights.head());
    turned.attach(step);
    NDArray offsets = bias.head().duplicate();
    offsets.attach(step);
    NDList parameters = new NDList(turned.matMul(rightBack), offsets);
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
      left.addi(gradient.matMul(gradient.transpose()));
      right.addi(gradient.transpose().matMul(gradient));
    }
    // The momentum starts from zero in each stretch, since its axes have changed.
    double corrected =
        learningRate
            * Math.sqrt(1 - Math.pow(POWER_DECAY, stepsInAll))
            / (1 - Math.pow(MOMENTUM, steps + (stepsInAll > steps ? 10 : 0)));
    try (NDArray rotated = leftAxes.matMul(gradient.matMul(rightAxes))) {
      adam(weights, rotated, (float) corrected);
    }
    adam(bias, parameters.get(1).getGradient(), (float) corrected);
  }

  private static void adam(NDList valueMeanPower, NDArray gradient, float rate) {
    JniUtils.adamUpdate(
        (PtNDArray) valueMeanPower.get(0),
        (PtNDArray) gradient,
        (PtNDArray) valueMeanPower.get(1),
        (PtNDArray) valueMeanPower.get(2),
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
        leftBack.matMul(weights.head()).matMul(rightBack).toFloatArray(),
        bias.head().toFloatArray(),
        weights.get(2).toFloatArray(),
        bias.get(2).toFloatArray(),
        remembered(left, start.left()),
        remembered(right, start.right()));
  }

  private static float[] remembered(NDArray recent, float[] earlier) {
    float[] sum = recent.toFloatArray();
    for (int i = 0; i < sum.length; i++) {
      sum[i] += 0.5f * earlier[i];
    }
    return sum;
  }
}
