package geodesic.internal.network;

/** The function between a network's layers. */
public enum Activation {
  ELU,
  LEAKY_RELU;

  /** Leaky ReLU's slope below zero, as in PyTorch. */
  public static final float LEAK = 0.01f;
}
