package geodesic.spark.internal.training;

import java.io.Serializable;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One layer in training, with its optimiser's state. Every part may be averaged over workers.
 *
 * @param weights as [output][input]
 * @param weightPower the mean square of the weights' gradient, in the optimiser's rotated basis
 * @param biasPower the mean square of the bias's gradient
 * @param left the mean of G G' for the weights' gradient G; under plain Adam, the mean of G
 * @param right the mean of G' G; under plain Adam, the mean of the bias's gradient
 */
public record LayerState(
    float[] weights,
    float[] bias,
    float[] weightPower,
    float[] biasPower,
    float[] left,
    float[] right)
    implements Serializable {
  /** The axes of a wider side cost more than they gain, so its statistic is empty. */
  private static final int WIDEST_ROTATED = 160;

  /** A layer as PyTorch's {@code Linear} starts it. */
  public static LayerState initial(int inputs, int outputs, SplittableRandom random) {
    return new LayerState(
        uniform(inputs * outputs, 1 / Math.sqrt(inputs), random),
        uniform(outputs, 1 / Math.sqrt(inputs), random),
        new float[inputs * outputs],
        new float[outputs],
        statistic(outputs),
        statistic(inputs));
  }

  private static float[] statistic(int size) {
    return new float[size > WIDEST_ROTATED ? 0 : size * size];
  }

  /** This untrained layer, with the state that plain Adam keeps. */
  public LayerState forPlainAdam() {
    return new LayerState(
        weights, bias, weightPower, biasPower, weightPower.clone(), biasPower.clone());
  }

  private static float[] uniform(int count, double bound, SplittableRandom random) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextDouble(-bound, bound);
    }
    return values;
  }

  public int outputs() {
    return bias.length;
  }

  public int inputs() {
    return weights.length / bias.length;
  }

  public List<float[]> parts() {
    return List.of(weights, bias, weightPower, biasPower, left, right);
  }

  public static LayerState of(List<float[]> parts) {
    return new LayerState(
        parts.get(0), parts.get(1), parts.get(2), parts.get(3), parts.get(4), parts.get(5));
  }

  /** This optimiser's state, with another layer's weights and bias. */
  LayerState withParametersOf(LayerState other) {
    return new LayerState(other.weights, other.bias, weightPower, biasPower, left, right);
  }

  /** The state at a share of the way from this one to another. */
  LayerState towards(LayerState other, float share) {
    List<float[]> mixed = parts().stream().map(float[]::clone).toList();
    for (int n = 0; n < mixed.size(); n++) {
      float[] values = mixed.get(n);
      float[] others = other.parts().get(n);
      for (int i = 0; i < values.length; i++) {
        values[i] += share * (others[i] - values[i]);
      }
    }
    return of(mixed);
  }
}
