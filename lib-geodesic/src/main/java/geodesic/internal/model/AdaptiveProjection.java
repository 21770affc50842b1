package geodesic.internal.model;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Floats;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import java.util.ArrayList;
import java.util.List;

/**
 * The paper's zeta_sigma with a sigma that follows the samples' spacing, which the paper leaves as
 * future work. It is the model's network with one more input: the logarithm of the ratio of sigma
 * to the model's own. At the model's own sigma it is the {@link LearnedProjection}.
 */
public final class AdaptiveProjection {
  private final LearnedProjection widest;
  private final float[] sigmaWeights;
  private final double smallestSigma;
  private final Network network;

  /**
   * Extends a projection to smaller sigmas.
   *
   * @param sigmaWeights the first layer's weights of the further input
   */
  public AdaptiveProjection(LearnedProjection widest, float[] sigmaWeights, double smallestSigma) {
    this.widest = widest;
    this.sigmaWeights = sigmaWeights;
    this.smallestSigma = smallestSigma;
    List<Layer> layers = new ArrayList<>(widest.network().layers());
    Layer first = layers.get(0);
    int inputs = first.inputs();
    float[] weights = new float[(inputs + 1) * first.outputs()];
    for (int unit = 0; unit < first.outputs(); unit++) {
      System.arraycopy(first.weights(), unit * inputs, weights, unit * (inputs + 1), inputs);
      weights[unit * (inputs + 1) + inputs] = sigmaWeights[unit];
    }
    layers.set(0, new Layer(weights, first.bias()));
    network = new Network(layers, widest.network().activation());
  }

  /** Sigma at a sample: half the distance to its second neighbour, within the given bounds. */
  public static float sigma(float closeSpacing, double smallest, double largest) {
    return (float) Scalars.clamp(closeSpacing / 2, smallest, largest);
  }

  /** Sigma where the samples have this {@link geodesic.internal.graph.Adjacency#closeSpacing}. */
  public float sigma(float closeSpacing) {
    return sigma(closeSpacing, smallestSigma, widest.sigma());
  }

  /**
   * An axis's skip factor at some sigma, from its factor at a wider sigma and the squared ratio of
   * the two.
   */
  public static double skip(double atWidest, double squaredRatio) {
    return squaredRatio == 1
        ? atWidest
        : squaredRatio * atWidest / (squaredRatio * atWidest + (1 - atWidest));
  }

  /** The projection at the model's own sigma. */
  public LearnedProjection widest() {
    return widest;
  }

  public float[] sigmaWeights() {
    return sigmaWeights;
  }

  public double smallestSigma() {
    return smallestSigma;
  }

  /** Fills the residuals of the first so many points, each at its own sigma. */
  public void residuals(float[][] points, float[] sigmas, int count, float[][] residuals) {
    float largest = (float) widest.sigma();
    float[] skip = widest.skip();
    float[] skipped = new float[skip.length];
    float[] logarithms = new float[count];
    for (int i = 0; i < count; i++) {
      logarithms[i] = (float) Math.log(sigmas[i] / largest);
    }
    network.evaluate(points, logarithms, count, residuals);
    for (int i = 0; i < count; i++) {
      float squaredRatio = sigmas[i] * sigmas[i] / (largest * largest);
      float[] point = points[i];
      for (int f = 0; f < skip.length; f++) {
        // The skip at this sigma, in floats and without a branch, so that the loop vectorises.
        float scaled = squaredRatio * skip[f];
        skipped[f] = scaled / (scaled + (1 - skip[f])) * point[f];
      }
      Floats.combine(residuals[i], largest, residuals[i], 1, skipped);
    }
  }
}
