package geodesic.internal.network;

/** A dense layer, with weights as [output][input] like PyTorch's {@code Linear}. */
public record Layer(float[] weights, float[] bias) {
  /** Checks that the weights have a whole row for each output. */
  public Layer {
    if (bias.length == 0 || weights.length == 0 || weights.length % bias.length != 0) {
      throw new IllegalArgumentException(
          weights.length + " weights do not fit " + bias.length + " outputs");
    }
  }

  /** The number of inputs. */
  public int inputs() {
    return weights.length / bias.length;
  }

  /** The number of outputs. */
  public int outputs() {
    return bias.length;
  }
}
