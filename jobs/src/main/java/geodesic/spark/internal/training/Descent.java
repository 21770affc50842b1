package geodesic.spark.internal.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.nn.core.Linear;
import geodesic.internal.network.Activation;
import geodesic.spark.internal.djl.DjlInternals;
import geodesic.spark.internal.djl.Engines;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * One worker's steps on any loss of dense layers, with {@link RotatedAdam}.
 *
 * @param learningRate for each step of the whole training
 * @param longest the most steps for which the optimiser keeps its axes
 */
public record Descent(Objective objective, IntToDoubleFunction learningRate, int longest) {
  private static final double WARM_UP = 0.05;

  /**
   * A loss on a fresh batch. It calls PyTorch's autograd directly: DJL's {@code GradientCollector}
   * allows one user in a JVM, and an executor runs several tasks.
   */
  public interface Objective {
    /** Leaves the loss's gradient in each layer's weights and bias. */
    void backward(List<NDList> parameters, int step, NDManager scope);
  }

  /** A share of the peak rate: a short rise to it, and half a cosine down to nothing. */
  public static double oneCycle(int step, int steps) {
    double done = (step + 0.5) / steps;
    double fall = (done - WARM_UP) / (1 - WARM_UP);
    return fall < 0 ? done / WARM_UP : (1 + Math.cos(Math.PI * fall)) / 2;
  }

  /** The state after the steps from {@code first} up to {@code end}. */
  public List<LayerState> train(List<LayerState> start, int first, int end) {
    List<LayerState> state = start;
    for (int step = first; step < end; ) {
      // The optimiser's axes change fastest at the start.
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
          List<NDList> parameters = layers.stream().map(layer -> layer.parameters(scope)).toList();
          objective.backward(parameters, step, scope);
          for (int n = 0; n < layers.size(); n++) {
            layers.get(n).update(parameters.get(n), learningRate.applyAsDouble(step), step + 1);
          }
        }
      }
      return layers.stream().map(RotatedAdam::state).toList();
    }
  }

  /** The network's outputs, recorded for autograd. */
  public static NDArray forward(List<NDList> parameters, Activation activation, NDArray inputs) {
    NDArray values = inputs;
    DjlInternals.recordGradients(true);
    try {
      for (int n = 0; n < parameters.size(); n++) {
        values = Linear.linear(values, parameters.get(n).get(0), parameters.get(n).get(1)).head();
        values = n + 1 < parameters.size() ? activate(activation, values) : values;
      }
    } finally {
      DjlInternals.recordGradients(false);
    }
    return values;
  }

  private static NDArray activate(Activation activation, NDArray values) {
    return switch (activation) {
      case ELU -> ai.djl.nn.Activation.elu(values, 1);
      case LEAKY_RELU -> ai.djl.nn.Activation.leakyRelu(values, Activation.LEAK);
    };
  }
}
